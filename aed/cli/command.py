"""What all subcommands do beyond typer's."""

from typing import Any

from typer.core import TyperCommand


class Command(TyperCommand):
    """Refuses an option that takes one value and is given two. Typer would keep the last."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        given: list[Any] = self.make_parser(ctx).parse_args(args=list(args))[2]
        for option in () if ctx.resilient_parsing else given:
            if given.count(option) > 1 and not (option.multiple or option.is_flag):
                name = max(option.opts, key=len)
                ctx.fail(f"{name} takes one value, and is given twice. Run the command for each.")
        return super().parse_args(ctx, args)
