! The smallest use: gfortran gram.f90 $(pkg-config --cflags --libs starata-fortran)
program gram
    use, intrinsic :: iso_c_binding, only: c_double, c_int64_t, c_null_ptr
    use, intrinsic :: iso_fortran_env, only: error_unit
    use starata
    implicit none

    integer(c_int64_t), parameter :: k = 3, n = 2
    real(c_double) :: a(k, n) = reshape([1, 3, 5, 2, 4, 6], [k, n]), c(n, n) = 0

    if (starata_dsyrk(c_null_ptr, starata_col_major, starata_lower, starata_trans, n, k, &
                      1d0, a, k, 0d0, c, n) /= starata_ok) then
        write (error_unit, '(a)') starata_last_error()
        error stop 1
    end if
    print '(i0)', nint(c(1, 1))
    print '(i0, 1x, i0)', nint(c(2, :))
end program
