from aed.cli.app import main

main()
