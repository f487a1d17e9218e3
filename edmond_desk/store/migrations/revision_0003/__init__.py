"""The steps of revision 0003, one module for each subject. Like the revision, they never change once released."""
