/* Symbols of the libraries that the process has loaded. */
#ifndef STARATA_DROPIN_LOADED_H
#define STARATA_DROPIN_LOADED_H

/*
 * The first definition of `name` in a library loaded after the drop-in, or NULL. Unlike RTLD_NEXT
 * this also sees what was loaded with RTLD_LOCAL, as Python's modules are. The library stays
 * loaded.
 */
void *loaded_after_us(const char *name);

/* `name` in the library that holds `address`, or in one that it needs; NULL if there is none. */
void *loaded_beside(const void *address, const char *name);

/* The path of the file that holds the drop-in. */
const char *loaded_own_path(void);

#endif
