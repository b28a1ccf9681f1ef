#include "runtime/base/memory.h"
int64_t memory_limit(void)
{
    return (int64_t)24 << 30;
}
