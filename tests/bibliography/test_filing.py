from aed.bibliography.filing import filing_key


def test_names_file_as_a_librarian_files_them():
    filed = [
        "Le, Z.",
        "Le Neindre, B.",
        "Lee, A.",
        "Müller, A.",
        "Muller, B.",
        "Oliver, A.",
        "O'Neil, J.",
        "Osborn, N.",
        "Os'minin, Yu.P.",
        "Otto, R.J.",
        "Øye, H.A.",
        "Ozbek, H.",
        "Table 2",
        "Table 10",
        "van der Waals, J.D.",
        "Vargaftik, N.B.",
    ]
    assert sorted(set(filed), key=filing_key) == filed
