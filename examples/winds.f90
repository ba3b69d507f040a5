! Winds on three levels and back, with ecTrans's arrays and its zig-zag of orders.
program winds
  use, intrinsic :: iso_fortran_env, only: error_unit, real64
  use mpi_f08
  use sagitta
  implicit none

  integer, parameter :: truncation = 31, levels = 3, nproma = 16
  type(sagitta_plan) :: plan
  real(real64), allocatable :: vorticity(:, :), divergence(:, :), grid(:, :, :)
  real(real64) :: norms(levels)
  integer :: rank, ranks, provided, status

  call mpi_init_thread(mpi_thread_funneled, provided)
  call mpi_comm_rank(mpi_comm_world, rank)
  call mpi_comm_size(mpi_comm_world, ranks)

  call plan%create(sagitta_grid('O32'), truncation, mpi_comm_world, status, &
                   sagitta_options(ring_limit=sagitta_ring_limit_ifs), &
                   orders=sagitta_zigzag(truncation, rank, ranks))
  call check()

  allocate (vorticity(levels, 2*plan%spectral_size()), source=0.0_real64)
  allocate (divergence, mold=vorticity)
  allocate (grid(nproma, 2*levels, (plan%values_size() + nproma - 1)/nproma))
  ! Rank 0 starts with order 0, so this is the real part of X(1,0): a solid-body rotation.
  if (rank == 0) vorticity(:, 3) = [1e-5_real64, 2e-5_real64, 3e-5_real64]

  call plan%synthesize(vorticity=vorticity, u=grid(:, :levels, :), v=grid(:, levels + 1:, :), &
                       status=status)
  call check()
  grid = 2*grid
  call plan%analyze(u=grid(:, :levels, :), v=grid(:, levels + 1:, :), vorticity=vorticity, &
                    divergence=divergence, status=status)
  call check()

  call plan%norms(vorticity, norms, status)
  call check()
  if (rank == 0) print '(a, 3es10.2)', 'root mean square of the vorticity:', norms
  if (.not. all(abs(norms/[2e-5_real64, 4e-5_real64, 6e-5_real64] - 1) < 6e-16_real64)) error stop 1

  call plan%free(status)
  call mpi_finalize()

contains

  subroutine check()
    if (status == sagitta_success) return
    write (error_unit, '(a)') sagitta_message()
    error stop 1
  end subroutine

end program
