/* The library's version, and the table for libstarata-mpi. */
#include "lib/private.h"

#include "runtime/control/instance.h"
#include "runtime/control/launch.h"

const struct private_table starata_private_table = {
    set_message,        arrays_multiply_on,       matrix_distribute,
    topology_cores_key, instance_is_the_programs, launch_traces,
};

const char *starata_version(void)
{
    return PACKAGE_VERSION;
}
