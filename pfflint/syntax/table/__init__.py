"""A block of rows as arrays, linked by index. An index of -1 stands for none.

Each part is built from those before it:

    text         where each field starts and ends
    fixed        the columns before the samples', such as CHR and ANN
    items        what the samples' cells list, with the help of `cells`, `parsed_items` and `cigars`
    records      the syntenic regions, each with its representative
    ranges       the ranges of the fixed columns and the items, each with one of the `places`
    alignments   the CIGARs, each with its query and its target
    rows         the whole table, and the facts about each row

Each part is complete when it is built, and derives its other facts when they are first asked for.
The views in `pfflint.model` read these arrays by name, and describe those that rules may use.
"""
