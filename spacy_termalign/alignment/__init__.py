"""`Doc._.target` and `Doc._.alignment`: plain data on the Doc, and views of it."""
