//! Samples, banks and songs against outside specifications and the habits of real files.
