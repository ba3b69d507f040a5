! What SETUP_TRANS0 sets: the ranks, and the radius.
module ectrans_ranks
  use, intrinsic :: iso_fortran_env, only: real64
  use ectrans_errors
  use ectrans_regions, only: equal_area_columns
  use mpi_f08, only: mpi_comm, mpi_comm_self
  use mpl_module, only: mpl_comm_oml, mpl_groups_create, mpl_numproc, mpl_rank
  implicit none
  private
  public :: set_up_ranks

  ! Everything counts from 1.
  type, public :: process_grid
    integer :: size = 1, rank = 1
    integer :: wave_sets = 1, wave_set = 1
    integer :: level_sets = 1, level_set = 1
    integer, allocatable :: columns(:)  ! of each band
    integer :: band = 1, column = 1
    ! Without messages, several ranks can be described, but not used.
    logical :: has_messages = .false.
    real(real64) :: radius = 6371229
  contains
    procedure :: comm
  end type

  ! For the resolutions to come. Each keeps its own copy.
  type(process_grid), allocatable, public :: present_ranks

contains

  subroutine set_up_ranks(bands, columns, wave_sets, in_equal_areas, has_messages)
    integer, intent(in) :: bands, columns, wave_sets
    logical, intent(in) :: in_equal_areas, has_messages
    type(process_grid) :: ranks
    call require_within('KPRGPNS', [bands], 1, 10**7)
    call require_within('KPRGPEW', [columns], 1, 10**7/bands)
    ranks%size = bands*columns
    call require_within('KPRTRW', [wave_sets], 1, ranks%size)
    if (mod(ranks%size, wave_sets) /= 0) then
      call refuse('KPRTRW is '//text(wave_sets)//', which does not divide the '// &
                  text(ranks%size)//' ranks')
    end if
    ranks%wave_sets = wave_sets
    ranks%level_sets = ranks%size/wave_sets

    ranks%has_messages = has_messages .and. ranks%size == mpl_numproc
    if (ranks%has_messages) then
      ! Hosts use these groups themselves.
      call mpl_groups_create(ranks%wave_sets, ranks%level_sets)
      ranks%rank = mpl_rank
    else if (has_messages .and. ranks%size > 1) then
      call refuse('KPRGPNS * KPRGPEW is '//text(ranks%size)//', and MPL_INIT has started '// &
                  text(max(mpl_numproc, 0))//' ranks')
    end if
    ranks%wave_set = (ranks%rank - 1)/ranks%level_sets + 1
    ranks%level_set = mod(ranks%rank - 1, ranks%level_sets) + 1

    allocate (ranks%columns(bands), source=columns)
    if (in_equal_areas) ranks%columns = equal_area_columns(ranks%size)
    ranks%column = ranks%rank
    do while (ranks%column > ranks%columns(ranks%band))
      ranks%column = ranks%column - ranks%columns(ranks%band)
      ranks%band = ranks%band + 1
    end do
    present_ranks = ranks
  end subroutine

  ! That of MPL, which need not be the world. One rank needs no MPI at all.
  type(mpi_comm) function comm(ranks)
    class(process_grid), intent(in) :: ranks
    comm = mpi_comm_self
    if (ranks%size > 1 .and. ranks%has_messages) comm%mpi_val = mpl_comm_oml(1)
  end function

end module
