"""Reading and writing customer lists, benchmark instances, samples and scenario files."""
