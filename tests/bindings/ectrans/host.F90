! A host that calls every routine. Linked to ecTrans it writes its results, and linked to the
! stand-in it compares its own with those.
!
!     host write|compare FILE BANDS COLUMNS WAVE_SETS equal|plain
!
! On one rank it never starts MPI. On more, the world has one rank more than the host uses.
program host
  use layouts
  use ledger
  use mpi_f08
  use mpl_module, only: mpl_end, mpl_init, mpl_numproc, lmplusercomm, mplusercomm
  use parkind1, only: jprb
  use transforms
  use utilities
  implicit none

#include "get_current.h"
#include "setup_trans.h"
#include "setup_trans0.h"
#include "trans_end.h"
#include "trans_inq.h"
#include "trans_release.h"

  character(200) :: words(6)
  type(layout) :: cubic, full, linear, other
  integer :: counts(3), i

  do i = 1, size(words)
    call get_command_argument(i, words(i))
  end do
  read (words(3:5), *) counts
  ranks = counts(1)*counts(2)
  if (ranks > 1) call start_mpi()
  call open_ledger(trim(words(2)), words(1) == 'write')

  topic = 'before any set-up'
  call check_tables()
  if (ranks == 1) then
    ! Without MPI, ecTrans itself crashes unless it has been told so.
    if (words(1) == 'write') call setup_trans0(ldmpoff=.true.)
    call check_winds(9, 110)
    if (words(1) == 'write') call trans_end()
  end if
  call set_up_ranks(counts, words(6) == 'equal')
  call check_resolutions()
  call check_partial_set_ups()
  call check_one_rank_between()
  ! The ranks need not agree on the order.
  call trans_release(merge(cubic%number, linear%number, rank == 1))
  call trans_end()
  ! In single precision, ecTrans rounds a few collars of large counts otherwise.
  if (ranks == 2 .and. storage_size(1.0_jprb) == 64) call check_equal_regions()

  call close_ledger()
  if (ranks > 1) call mpl_end(ldmeminfo=.false.)
  if (ranks > 1) call mpi_finalize()

contains

  subroutine start_mpi()
    integer :: provided, in_world
    call mpi_init_thread(mpi_thread_funneled, provided)
    call mpi_comm_rank(mpi_comm_world, in_world)
    call mpi_comm_split(mpi_comm_world, min(in_world, 1), -in_world, comm)
    if (in_world == 0) then
      call mpi_finalize()
      stop
    end if
    call mpi_comm_rank(comm, rank)
    rank = rank + 1
    lmplusercomm = .true.
    mplusercomm = comm%mpi_val
    call mpl_init(ldinfo=.false.)
  end subroutine

  subroutine set_up_ranks(sizes, in_equal_areas)
    integer, intent(in) :: sizes(3)
    logical, intent(in) :: in_equal_areas
    real(merge(kind(1.0d0), jprb, DIALECT >= 17)), parameter :: radius = 3
    wave_sets = sizes(3)
    level_sets = sizes(1)*sizes(2)/wave_sets
    level_set = mod(rank - 1, level_sets) + 1
    columns = 0
    call setup_trans0(kmax_resol=9, kprgpns=sizes(1), kprgpew=sizes(2), kprtrw=wave_sets, &
                      ldmpoff=sizes(1)*sizes(2) == 1, ldeq_regions=in_equal_areas, &
                      k_regions_ns=bands, k_regions_ew=most_columns, k_regions=columns, &
                      prad=radius, ldalloperm=.false.)
    call note('K_REGIONS', [bands, most_columns, columns(:bands)])
  end subroutine

  ! The first rings have these many points, and each further one `step` more.
  function mirrored(north, points, step) result(rings)
    integer, intent(in) :: north, points, step
    integer :: rings(2*north), j
    rings = [(points + step*min(j, 2*north - 1 - j), j=0, 2*north - 1)]
  end function

  subroutine set_up(one, name, t, rings, is_split)
    type(layout), intent(out) :: one
    character(*), intent(in) :: name
    integer, intent(in) :: t, rings(:)
    logical, intent(in) :: is_split
    topic = name
    one%t = t
    one%rings = rings
    if (name == 'full') then
      call setup_trans(t, size(rings), kdlon=rings(1), ldsplit=is_split, kresol=one%number, &
                       ldusefftw=.true., ldkeeprpnm=.true.)
    else
      call setup_trans(t, size(rings), kloen=[rings, 1], ldsplit=is_split, kresol=one%number, &
                       ldusefftw=.true., ldkeeprpnm=.true., lduseflt=.false., ldll=.false., &
                       ldshiftll=.false.)
    end if
    call note('KRESOL', [one%number, current()])
    call inquire_grid(one, is_split)
    call inquire_spectra(one)
    call check_legendre(one, .true.)
  end subroutine

  integer function current() result(number)
    logical :: is_limited
    call get_current(number, is_limited)
    call expect(.not. is_limited, 'LDLAM')
  end function

  subroutine check_resolutions()
    integer :: style, flags
    call set_up(cubic, 'cubic', 17, mirrored(18, 20, 4), .true.)
    call set_up(full, 'full', 23, mirrored(13, 50, 0), .false.)
    call set_up(linear, 'linear', 19, mirrored(10, 13, 3), .true.)
    do style = one_list, own_arrays
      do flags = 0, 31
        if (mod(flags + style, 3) == 0 .or. any(flags == [0, 9, 31])) then
          call check_transforms(cubic, style, flags, 17)
        end if
      end do
      call check_transforms(full, style, 0, 32)
      call check_transforms(full, style, 25, 1)
      call check_transforms(linear, style, 32, 1000)
      call check_transforms(linear, style, 49, 8)
    end do
    call note('GET_CURRENT', [current()])
    if (words(1) /= 'write') call check_joint_list(linear)

    topic = 'utilities'
    call check_grid_moves(linear)
    call check_grid_moves(full)
    call check_spectral_moves(linear, linear%t, .true.)
    call check_spectral_moves(linear, linear%t, .false.)
    call check_spectral_moves(linear, 12, .true.)
    call check_grid_norms(cubic)
    call check_spectral_norms(full)
    call check_winds(cubic%t, cubic%reals)

    call trans_release(full%number)
    call note('GET_CURRENT after a release', [current()])
    call trans_release(full%number)
    call set_up(other, 'quadratic', 15, mirrored(12, 18, 3), .false.)
    call check_transforms(other, own_arrays, 0, 5)
    call set_up(full, 'too coarse', 15, mirrored(6, 22, 2), .true.)
    call check_transforms(full, one_list, 0, 5)
    call set_up(full, 'few orders', 2, mirrored(6, 12, 0), .true.)
    call check_transforms(full, own_arrays, 0, 5)
    call check_spectral_norms(full)
  end subroutine

  subroutine check_partial_set_ups()
    type(layout) :: one
    integer :: unset(4)
    one = cubic
    topic = 'LDGRIDONLY'
    call setup_trans(0, size(one%rings), kloen=one%rings, ldsplit=.true., kresol=one%number, &
                     ldgridonly=.true.)
    call inquire_grid(one, .true.)
    call expect(all(one%places == cubic%places), 'the cuts do not depend on the truncation')
    call check_grid_moves(one)
    call trans_release(one%number)

    topic = 'LDSPSETUPONLY'
    call setup_trans(one%t, size(one%rings), kresol=one%number, ldspsetuponly=.true.)
    call trans_inq(kresol=one%number, kgptot=unset(1), kgptotmx=unset(2), kfrstloff=unset(3), &
                   kptrfloff=unset(4))
    call inquire_spectra(one)
    call check_spectral_moves(one, one%t, .true.)
    call check_spectral_norms(one)
    call trans_release(one%number)

    topic = 'LDPNMONLY'
    call setup_trans(one%t, size(one%rings), kloen=one%rings, ldsplit=.true., kresol=one%number, &
                     ldpnmonly=.true.)
    call check_legendre(one, .false.)
    call trans_release(one%number)
  end subroutine

  ! As OpenIFS does: every rank works alone for a while, and then they go on together.
  subroutine check_one_rank_between()
    integer :: kept(2)
    kept = [rank, ranks]
    call trans_end('INTER')
    rank = 1
    ranks = 1
    call set_up_ranks([1, 1, 1], .false.)
    call set_up(other, 'alone', 10, mirrored(8, 20, 4), .false.)
    call check_transforms(other, one_list, 0, 16)
    call trans_release(other%number)
    call trans_end('INTER')
    rank = kept(1)
    ranks = kept(2)
    call set_up_ranks(counts, words(6) == 'equal')
    call check_transforms(cubic, own_arrays, 0, 16)
  end subroutine

  subroutine check_equal_regions()
    integer :: size
    topic = 'equal regions'
    do size = ranks, 3000
      ! ecTrans describes only as many ranks as it believes to be there.
      mpl_numproc = size
      call setup_trans0(kprgpns=size, kprtrw=size, ldmpoff=.true., ldeq_regions=.true., &
                        k_regions_ns=bands, k_regions=columns)
      ! Which hemisphere gets an odd region is a matter of rounding.
      call note('K_REGIONS', [size, columns(:bands) + columns(bands:1:-1), &
                              max(columns(:bands), columns(bands:1:-1))])
      call trans_end()
    end do
    mpl_numproc = ranks
  end subroutine

end program
