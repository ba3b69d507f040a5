! Which points each rank has: bands from north to south, each cut into columns from west to east.
! The cuts depend only on the grid and the ranks, since hosts mix the answers of resolutions that
! differ in their truncation.
module ectrans_regions
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use ectrans_errors, only: refuse, text
  implicit none
  private
  public :: equal_area_columns

  ! A *row* is one ring of one band.
  type, public :: grid_partition
    integer, allocatable :: first_rings(:), last_rings(:), first_rows(:)  ! of each band
    integer, allocatable :: starts(:, :), lengths(:, :)                   ! (row, column)
  contains
    procedure :: last_rows, point_counts, runs_of
  end type

  interface grid_partition
    module procedure cut_grid
  end interface

contains

  ! The regions in each band of Leopardi's partition of the sphere into equal areas: two polar caps,
  ! and between them collars that are about as high as a region is wide.
  function equal_area_columns(regions) result(columns)
    integer, intent(in) :: regions
    integer, allocatable :: columns(:)
    real(real64), parameter :: pi = acos(-1.0_real64)
    real(real64) :: area, cap, height, ideal, surplus
    integer :: collars, collar
    allocate (columns(min(regions, 2)), source=1)
    if (regions <= 2) return
    area = 4*pi/regions
    cap = 2*asin(sqrt(area/pi)/2)
    collars = max(1, nint((pi - 2*cap)/sqrt(area)))
    height = (pi - 2*cap)/collars
    columns = spread(1, 1, collars + 2)
    surplus = 0
    do collar = 1, collars
      ideal = (area_above(cap + collar*height) - area_above(cap + (collar - 1)*height))/area
      ! An odd number has a tie at the equator, which goes to the north.
      columns(collar + 1) = nint(ideal + surplus + 1e-6_real64)
      surplus = surplus + ideal - columns(collar + 1)
    end do
  contains
    real(real64) function area_above(colatitude)
      real(real64), intent(in) :: colatitude
      area_above = 4*pi*sin(colatitude/2)**2
    end function
  end function

  ! Of the first `parts` among `all` nearly equal parts of `count`, where the longer ones come
  ! first.
  elemental integer function share(count, parts, all)
    integer, intent(in) :: count, parts, all
    share = parts*(count/all) + min(parts, mod(count, all))
  end function

  ! Ranks get equally many points, as far as whole rings allow if those may not be split.
  type(grid_partition) function cut_grid(ring_points, columns, may_split) result(cuts)
    integer, intent(in) :: ring_points(:), columns(:)
    logical, intent(in) :: may_split
    integer :: offsets(0:size(ring_points)), ends(0:size(columns))
    integer :: rings, bands, band, ring, row
    rings = size(ring_points)
    bands = size(columns)
    offsets(0) = 0
    do ring = 1, rings
      offsets(ring) = offsets(ring - 1) + ring_points(ring)
    end do
    if (offsets(rings) < sum(columns) .or. (rings < bands .and. .not. may_split)) then
      call refuse('the grid is too small for '//text(sum(columns))//' ranks in '//text(bands)// &
                  ' bands')
    end if

    ends(0) = 0
    ring = 0
    do band = 1, bands
      ends(band) = share(offsets(rings), sum(columns(:band)), sum(columns))
      if (may_split) cycle
      ring = ring + minloc(abs(offsets(ring + 1:rings - bands + band) - ends(band)), 1)
      ends(band) = offsets(ring)
    end do
    allocate (cuts%first_rings, source=[(count(offsets <= ends(band - 1)), band=1, bands)])
    allocate (cuts%last_rings, source=[(count(offsets < ends(band)), band=1, bands)])
    allocate (cuts%first_rows(bands))
    allocate (cuts%starts(rings + bands - 1, maxval(columns)), source=0)
    allocate (cuts%lengths, source=cuts%starts)

    row = 1
    do band = 1, bands
      associate (first => cuts%first_rings(band), last => cuts%last_rings(band))
        cuts%first_rows(band) = row
        row = row + last - first + 1
        call cut_band(ring_points(first:last), max(ends(band - 1) - offsets(first - 1:last - 1), &
                                                   0), &
                      min(ends(band) - offsets(first - 1:last - 1), ring_points(first:last)), &
                      cuts%starts(cuts%first_rows(band):row - 1, :columns(band)), &
                      cuts%lengths(cuts%first_rows(band):row - 1, :columns(band)))
      end associate
    end do
  end function

  ! The band has the points after `befores` and up to `ends` of each ring.
  subroutine cut_band(ring_points, befores, ends, starts, lengths)
    integer, intent(in) :: ring_points(:), befores(:), ends(:)
    integer, intent(out) :: starts(:, :), lengths(:, :)
    integer :: west(size(ends)), east(size(ends)), column
    east = 0
    do column = 1, size(starts, 2)
      west = east
      east = westernmost(ring_points, befores, ends, &
                         share(sum(ends - befores), column, size(starts, 2)))
      starts(:, column) = befores + west + 1
      lengths(:, column) = east - west
    end do
  end subroutine

  ! How many of the band's points on each ring are among the `wanted` that lie furthest west. Of
  ! those on one meridian, the northern ones come first. A host's halos rely on such compact
  ! regions.
  function westernmost(ring_points, befores, ends, wanted) result(taken)
    integer, intent(in) :: ring_points(:), befores(:), ends(:), wanted
    integer :: taken(size(ends)), ties(size(ends)), row
    ! The longitudes of two points differ by more than one of these parts of a turn, or not at all.
    integer(int64), parameter :: turn = 2_int64**40
    integer(int64) :: meridian, step
    meridian = 0
    step = turn
    do while (step > 0)
      if (sum(west_of(meridian + step)) <= wanted) meridian = meridian + step
      step = step/2
    end do
    taken = west_of(meridian)
    ties = west_of(meridian + 1) - taken
    do row = 1, size(ends)
      if (sum(taken) == wanted) exit
      taken(row) = taken(row) + ties(row)
    end do
  contains
    function west_of(angle) result(counts)
      integer(int64), intent(in) :: angle
      integer :: counts(size(ends))
      counts = min(max(int((min(angle, turn)*ring_points + turn - 1)/turn), befores), &
                   ends) - befores
    end function
  end function

  function last_rows(cuts) result(rows)
    class(grid_partition), intent(in) :: cuts
    integer :: rows(size(cuts%first_rows))
    rows = cuts%first_rows + cuts%last_rings - cuts%first_rings
  end function

  function point_counts(cuts) result(counts)
    class(grid_partition), intent(in) :: cuts
    integer :: counts(size(cuts%first_rows), size(cuts%lengths, 2)), last(size(cuts%first_rows)), &
               band
    last = cuts%last_rows()
    do band = 1, size(counts, 1)
      counts(band, :) = sum(cuts%lengths(cuts%first_rows(band):last(band), :), 1)
    end do
  end function

  ! One rank's run on each ring of its band: the first point in the whole grid, and the length.
  function runs_of(cuts, ring_points, band, column) result(runs)
    class(grid_partition), intent(in) :: cuts
    integer, intent(in) :: ring_points(:), band, column
    integer(int64) :: runs(2, cuts%last_rings(band) - cuts%first_rings(band) + 1)
    integer :: i, offset
    offset = sum(ring_points(:cuts%first_rings(band) - 1))
    do i = 1, size(runs, 2)
      associate (row => cuts%first_rows(band) + i - 1)
        runs(:, i) = [offset + cuts%starts(row, column), cuts%lengths(row, column)]
      end associate
      offset = offset + ring_points(cuts%first_rings(band) + i - 1)
    end do
  end function

end module
