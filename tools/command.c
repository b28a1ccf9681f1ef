/* The command's messages. */
#include "tools/command.h"

#include <starata.h>

#include <stdarg.h>
#include <stdio.h>

void complain(const char *format, ...)
{
    va_list args;
    va_start(args, format);
    fputs("starata: ", stderr);
    vfprintf(stderr, format, args);
    fputc('\n', stderr);
    va_end(args);
}

int library_result(int status)
{
    if (status == STARATA_OK)
        return EXIT_DONE;
    complain("%s", starata_last_error());
    return EXIT_FAILED;
}
