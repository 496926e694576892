"""This package reads the tables that users bring, as CSV, text or XLSX files.

A file is read in these steps:

1. `grids` splits it into cells.
2. `search` finds the table among titles and footnotes, with the help of the known programs' `layouts`.
3. `headings` tells what each column holds.
4. `times` finds the time of each row.
5. `loads` chooses the columns and converts them to hourly values.

Lists of boreholes, pipes or consumers need only the first step, and are then read by `entries`.
The rule throughout is that nothing is guessed: whatever could mean two things is refused, with a way to resolve it.
"""
