! Times ecTrans, and prints one JSON object with the keys of `sagitta bench --json`.
! Its precision is that of the parkind1 module that it is compiled with.
!
!     ectrans_driver TRUNCATION F<N>|O<N> FIELDS REPEATS dense|butterfly scalars|winds SECTORS
program ectrans_driver
  use, intrinsic :: iso_fortran_env, only: real64
  use, intrinsic :: ieee_arithmetic, only: ieee_set_underflow_mode, ieee_support_underflow_control
  use mpi
  use mpl_module, only: mpl_init
  use parkind1, only: jprb
  implicit none

#include "setup_trans0.h"
#include "setup_trans.h"
#include "trans_inq.h"
#include "inv_trans.h"
#include "dir_trans.h"

  ! Points in a block of the grid arrays.
  integer, parameter :: block_points = 32

  character(32) :: grid, legendre, arrays
  integer :: truncation, fields, winds, repeats, sectors, rank, ranks, points, reals, i, status
  real(jprb), allocatable :: original(:, :, :), spectral(:, :, :), values(:, :, :)
  real(real64) :: start, plan_seconds, synthesis_seconds, analysis_seconds, error, peak

  truncation = integer_argument(1)
  call get_command_argument(2, grid)
  fields = integer_argument(3)
  repeats = integer_argument(4)
  call get_command_argument(5, legendre)
  call get_command_argument(6, arrays)
  winds = merge(fields, 0, arrays == 'winds')
  sectors = integer_argument(7)

  ! As a model does: some processors are very slow on subnormal numbers.
  if (ieee_support_underflow_control(1.0_jprb)) call ieee_set_underflow_mode(gradual=.false.)

  call mpi_init(status)
  call mpi_comm_rank(mpi_comm_world, rank, status)
  call mpi_comm_size(mpi_comm_world, ranks, status)
  if (ranks > 1) call mpl_init(ldinfo=.false.)

  start = now()
  call set_up(ring_lengths())
  plan_seconds = now() - start

  call trans_inq(kspec2=reals, kgptot=points)
  allocate (spectral(fields, reals, merge(3, 1, winds > 0)))
  allocate (values(block_points, fields + 6*winds, (points + block_points - 1)/block_points))
  original = random_coefficients()

  synthesis_seconds = huge(start)
  analysis_seconds = huge(start)
  ! Pass 0 warms up.
  do i = 0, repeats
    start = now()
    if (winds > 0) then
      call inv_trans(pspscalar=original(:, :, 1), pspvor=original(:, :, 2), &
                     pspdiv=original(:, :, 3), ldscders=.true., lduvder=.true., pgp=values, &
                     kproma=block_points)
    else
      call inv_trans(pspscalar=original(:, :, 1), pgp=values, kproma=block_points)
    end if
    if (i > 0) synthesis_seconds = min(synthesis_seconds, now() - start)
    start = now()
    if (winds > 0) then
      ! The grid array starts with u, v and the scalars.
      call dir_trans(pgp=values(:, :3*fields, :), pspscalar=spectral(:, :, 1), &
                     pspvor=spectral(:, :, 2), pspdiv=spectral(:, :, 3), kproma=block_points)
    else
      call dir_trans(pgp=values, pspscalar=spectral(:, :, 1), kproma=block_points)
    end if
    if (i > 0) analysis_seconds = min(analysis_seconds, now() - start)
  end do

  error = sqrt(total(sum(real(spectral - original, real64)**2)) &
               /total(sum(real(original, real64)**2)))
  ! The other contestants keep no second copy of the coefficients.
  peak = total(peak_bytes() - real(storage_size(original)/8, real64)*size(original))
  if (rank == 0) print '(5(a, es13.6e3), a)', &
    '{"plan_seconds": ', plan_seconds, ', "synthesis_seconds": ', synthesis_seconds, &
    ', "analysis_seconds": ', analysis_seconds, ', "roundtrip_error": ', error, &
    ', "peak_bytes": ', peak, '}'
  call mpi_finalize(status)

contains

  integer function integer_argument(position)
    integer, intent(in) :: position
    character(32) :: text
    call get_command_argument(position, text)
    read (text, *) integer_argument
  end function

  function ring_lengths() result(lengths)
    integer, allocatable :: lengths(:)
    integer :: n, ring
    read (grid(2:), *) n
    lengths = [(merge(16 + 4*min(ring, 2*n + 1 - ring), 4*n, grid(1:1) == 'O'), ring=1, 2*n)]
  end function

  ! Each rank takes a sector of a band of rings, and a share of the orders.
  subroutine set_up(lengths)
    integer, intent(in) :: lengths(:)
    call setup_trans0(kprgpns=ranks/sectors, kprgpew=sectors, kprtrw=ranks, &
                      ldmpoff=ranks == 1, ldalloperm=.true.)
    call setup_trans(ksmax=truncation, kdgl=size(lengths), kloen=lengths, ldusefftw=.true., &
                     ldsplit=.true., lduserpnm=.false., lduseflt=legendre == 'butterfly')
  end subroutine

  function random_coefficients() result(coefficients)
    real(jprb), allocatable :: coefficients(:, :, :)
    integer :: first(0:truncation)
    allocate (coefficients, mold=spectral)
    call random_init(repeatable=.true., image_distinct=.false.)
    call random_number(coefficients)
    coefficients = 2*coefficients - 1
    ! Order 0 is real. A rank that does not hold an order finds a negative address for it.
    call trans_inq(kasm0=first)
    if (first(0) > 0) coefficients(:, first(0) + 1:first(0) + 2*truncation + 1:2, :) = 0
    ! Vorticity and divergence have no mean.
    if (first(0) > 0) coefficients(:, first(0), 2:) = 0
  end function

  ! The time once every rank has arrived.
  real(real64) function now()
    call mpi_barrier(mpi_comm_world, status)
    now = mpi_wtime()
  end function

  real(real64) function total(term)
    real(real64), intent(in) :: term
    call mpi_allreduce(term, total, 1, mpi_double_precision, mpi_sum, mpi_comm_world, status)
  end function

  real(real64) function peak_bytes()
    character(128) :: line
    integer :: file
    open (newunit=file, file='/proc/self/status', action='read')
    do
      read (file, '(a)') line
      if (line(1:6) == 'VmHWM:') exit
    end do
    close (file)
    read (line(7:), *) peak_bytes
    peak_bytes = 1024*peak_bytes
  end function

end program
