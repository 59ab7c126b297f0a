//! The textbook operations on terms: free variables, substitution, renaming, η and the forms.
