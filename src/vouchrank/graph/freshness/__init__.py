"""Has it changed? That is three questions, and each has one module. May import `stored`.

`version`: may an answer be out of date? For readers. It costs no scan, and can miss an edit.
`receipts`: has anyone else written since our last run? If not, a run does only what is left.
`checksums`: are these the same rows? It is exact, and takes reading them.
"""
