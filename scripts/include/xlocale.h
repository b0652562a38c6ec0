/*
 * A PostgreSQL 18 that was built against a glibc older than 2.26, as conda-forge's is, includes this
 * header. Later ones have its contents in <locale.h>, and no such file.
 */
#if __has_include_next(<xlocale.h>)
#include_next <xlocale.h>
#endif
