! FSPGL_PROC, as a hook of sagitta's. The host's procedure sees one order as a matrix, with the
! (re, im) of its level set's fields in the rows and the rings in the columns.
module ectrans_callback
  use ectrans_arrays
  use ectrans_resolutions, only: resolution
  use parkind1, only: jprb
  implicit none
  private

  integer, parameter, public :: of_scalars = 1, of_u = 2, of_v = 3, of_north = 4

  ! Consecutive fields of the matrix.
  type, public :: row_block
    integer :: group, series, fields
  end type

  type, extends(hook_type), public :: host_callback
    procedure(), pointer, nopass :: host => null()
    type(resolution), pointer :: one => null()
    real(jprb), allocatable :: cosines(:)  ! of the rings' latitudes
    type(row_block), allocatable :: rows(:)
    integer :: first_u = 1, winds = 0, scalars = 0
  contains
    procedure :: apply
  end type

contains

  ! Several threads run this at once.
  recursive subroutine apply(hook, order, coefficients)
    class(host_callback), intent(inout) :: hook
    integer, intent(in) :: order
    type(order_type), intent(in) :: coefficients
    real(jprb), allocatable :: matrix(:, :)
    integer :: rings, first, fields, i
    rings = size(hook%one%rings)
    first = (rings + 1)/2 - hook%one%rings_with(order) + 1
    fields = sum(hook%rows%fields)
    allocate (matrix(2*fields, 0:rings + 1))
    matrix(:, :first - 1) = 0
    matrix(:, rings + 2 - first:) = 0
    call move(to_host=.true.)
    call hook%host(order, first, rings, fields, hook%cosines**2, matrix, hook%first_u, &
                   hook%winds, hook%scalars, [(i, i=1, hook%winds)])
    call move(to_host=.false.)

  contains

    recursive subroutine move(to_host)
      logical, intent(in) :: to_host
      complex(jprb), pointer :: series(:)
      real(jprb) :: factor
      integer :: ring, b, row
      do ring = first, rings + 1 - first
        row = 0
        do b = 1, size(hook%rows)
          associate (block => hook%rows(b))
            series => series_of(coefficients, block, ring)
            factor = merge(1.0_jprb, real(hook%one%ranks%radius, jprb)*hook%cosines(ring), &
                           block%series == of_scalars)
            associate (re => matrix(row + 1:row + 2*block%fields:2, ring), &
                       im => matrix(row + 2:row + 2*block%fields:2, ring))
              if (.not. associated(series)) then
                re = 0
                im = 0
              else if (to_host) then
                re = factor*real(series)
                im = factor*aimag(series)
              else
                call take_back(re, im, factor, series)
              end if
            end associate
            row = row + 2*block%fields
          end associate
        end do
      end do
    end subroutine

  end subroutine

  ! What the host has left alone keeps its bits.
  pure subroutine take_back(re, im, factor, series)
    real(jprb), intent(in) :: re(:), im(:), factor
    complex(jprb), intent(inout) :: series(:)
    integer :: i
    do i = 1, size(series)
      if (re(i) == factor*real(series(i)) .and. im(i) == factor*aimag(series(i))) cycle
      series(i) = cmplx(re(i)/factor, im(i)/factor, jprb)
    end do
  end subroutine

  recursive function series_of(coefficients, block, ring) result(series)
    type(order_type), intent(in) :: coefficients
    type(row_block), intent(in) :: block
    integer, intent(in) :: ring
    complex(jprb), pointer :: series(:), winds(:, :)
    select case (block%series)
    case (of_scalars)
      series => coefficients%scalars(block%group, ring)
    case (of_north)
      series => coefficients%north(block%group, ring)
    case default
      winds => coefficients%winds(block%group, ring)
      nullify (series)
      if (associated(winds)) series => winds(block%series - of_u + 1, :)
    end select
  end function

end module
