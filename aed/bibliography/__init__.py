"""Citations, names, short codes and the thesaurus."""
