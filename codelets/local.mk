# These are compiled once for each precision.
typed_kernels = \
	codelets/kernels/blas/multiply.c \
	codelets/kernels/simd/generic.c \
	codelets/kernels/scaling/fallback.c \
	codelets/kernels/scaling/rows.c \
	codelets/kernels/scaling/scales.c \
	codelets/kernels/matrix/update.c \
	codelets/kernels/matrix/weights.c
if X86_KERNELS
typed_kernels += \
	codelets/kernels/simd/avx2.c \
	codelets/kernels/simd/avx512.c
endif

# These are compiled for sums of 16 bits, and with the VNNI kernels for those of 8.
integer_kernels = codelets/kernels/simd/integers/portable.c
vnni_kernels =
if X86_KERNELS
integer_kernels += \
	codelets/kernels/simd/integers/avx2.c \
	codelets/kernels/simd/integers/avx512.c
vnni_kernels += \
	codelets/kernels/simd/integers/avx_vnni.c \
	codelets/kernels/simd/integers/avx512_vnni.c
endif

noinst_LTLIBRARIES += codelets/libint8.la codelets/libint16.la
codelets_libint8_la_SOURCES = $(integer_kernels) $(vnni_kernels)
codelets_libint8_la_CPPFLAGS = $(AM_CPPFLAGS) -DSUM_BITS=8
codelets_libint16_la_SOURCES = $(integer_kernels)
codelets_libint16_la_CPPFLAGS = $(AM_CPPFLAGS) -DSUM_BITS=16

# With errno, a loop of square roots would not vectorise. Unaligned, the micro-kernels' loops
# gain or lose 3% with any change to the code before them.
typed_cflags = $(AM_CFLAGS) -fno-math-errno -falign-loops=64

noinst_LTLIBRARIES += codelets/libsingle.la codelets/libdouble.la codelets/libkernels.la
codelets_libsingle_la_SOURCES = $(typed_kernels)
codelets_libsingle_la_CPPFLAGS = $(AM_CPPFLAGS) -DREAL_BITS=32
codelets_libsingle_la_CFLAGS = $(typed_cflags)
codelets_libdouble_la_SOURCES = $(typed_kernels)
codelets_libdouble_la_CPPFLAGS = $(AM_CPPFLAGS) -DREAL_BITS=64
codelets_libdouble_la_CFLAGS = $(typed_cflags)

codelets_libkernels_la_SOURCES = \
	codelets/kernels/blas/blas.h \
	codelets/kernels/blas/calls.c codelets/kernels/blas/calls.h \
	codelets/kernels/blas/threads.c \
	codelets/kernels/classical/aside.c \
	codelets/kernels/classical/classical.c codelets/kernels/classical/classical.h \
	codelets/kernels/classical/direct.c \
	codelets/kernels/classical/in_place.c \
	codelets/kernels/cpus/families.c codelets/kernels/cpus/families.h \
	codelets/kernels/cyclic/cyclic.h \
	codelets/kernels/cyclic/redistribute.c codelets/kernels/cyclic/redistribute.h \
	codelets/kernels/matrix/conversion.c codelets/kernels/matrix/conversion.h \
	codelets/kernels/matrix/error_free.h \
	codelets/kernels/matrix/lanes.h \
	codelets/kernels/matrix/product.h \
	codelets/kernels/matrix/real.h \
	codelets/kernels/matrix/sizes.h \
	codelets/kernels/matrix/tiled_view.h \
	codelets/kernels/matrix/types.h \
	codelets/kernels/matrix/update.h \
	codelets/kernels/matrix/view.h \
	codelets/kernels/matrix/weights.h \
	codelets/kernels/packing/blocks.c codelets/kernels/packing/blocks.h \
	codelets/kernels/packing/exact.c codelets/kernels/packing/exact.h \
	codelets/kernels/packing/micro.h \
	codelets/kernels/packing/pack.c \
	codelets/kernels/packing/packed.h \
	codelets/kernels/packing/strassen_table.c codelets/kernels/packing/strassen_table.h \
	codelets/kernels/packing/subpanels.h \
	codelets/kernels/scaling/scales.h \
	codelets/kernels/scaling/totals.h \
	codelets/kernels/simd/integers/integers.h \
	codelets/kernels/simd/kernel.c codelets/kernels/simd/kernel.h \
	codelets/kernels/simd/simd.h \
	codelets/kernels/strassen/combine.c \
	codelets/kernels/strassen/multiply.c \
	codelets/kernels/strassen/step.h \
	codelets/kernels/strassen/sum.c
codelets_libkernels_la_LIBADD = codelets/libsingle.la codelets/libdouble.la \
	codelets/libint8.la codelets/libint16.la $(BLAS_LIBS) -lm

EXTRA_DIST += \
	codelets/kernels/simd/add.inc \
	codelets/kernels/simd/direct.inc \
	codelets/kernels/simd/dot.inc \
	codelets/kernels/simd/integers/integers.inc \
	codelets/kernels/simd/integers/pack.inc \
	codelets/kernels/simd/integers/store.inc \
	codelets/kernels/simd/integers/x86.inc \
	codelets/kernels/simd/kernels.inc \
	codelets/kernels/simd/multiply.inc \
	codelets/kernels/simd/pack.inc \
	codelets/kernels/simd/reals.inc \
	codelets/kernels/simd/store.inc \
	codelets/kernels/simd/sum.inc \
	codelets/kernels/simd/transpose.inc

noinst_LTLIBRARIES += codelets/libcodelets.la
codelets_libcodelets_la_SOURCES = \
	codelets/add.c \
	codelets/classical.c \
	codelets/codelets.h \
	codelets/combine.c \
	codelets/lines.h \
	codelets/norms.c \
	codelets/pack.c \
	codelets/pass.c \
	codelets/product.c \
	codelets/redistribute.c \
	codelets/scale.c \
	codelets/scratch.c codelets/scratch.h \
	codelets/sum.c \
	codelets/sync.c \
	codelets/task.c codelets/task.h
codelets_libcodelets_la_CPPFLAGS = $(AM_CPPFLAGS) $(STARPU_CFLAGS)
codelets_libcodelets_la_LIBADD = codelets/libkernels.la $(STARPU_LIBS)
