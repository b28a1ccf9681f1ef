/* The library's version, and the table behind it. */
#include "lib/core.h"

#include "runtime/engine.h"
#include "runtime/launch.h"

const char *starata_version(void)
{
    static const struct core core = {
        PACKAGE_VERSION,   set_message,        arrays_multiply_held,
        matrix_distribute, topology_cores_key, engine_is_the_programs,
        launch_traces,
    };
    return (const char *)&core;
}
