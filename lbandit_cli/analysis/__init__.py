"""Numbers to tables, with no files and no drawing."""
