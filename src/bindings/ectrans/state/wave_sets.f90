! The zig-zag's tables, for the wave sets laid end to end.
module ectrans_wave_sets
  use ectrans_errors, only: require_within
  use sagitta, only: sagitta_zigzag
  implicit none
  private

  type, public :: wave_tables
    integer :: truncation
    integer, allocatable :: orders(:)        ! set by set, and ascending in each
    integer, allocatable :: first_orders(:)  ! of each set in that list, and then its end
    integer, allocatable :: first_reals(:)   ! likewise, in a field that has the orders so
    integer, allocatable :: order_reals(:)   ! (0:T) the first of each order in that field
    integer, allocatable :: order_sets(:)    ! (0:T)
  contains
    procedure :: orders_of, order_counts, real_counts, local_reals
  end type

  interface wave_tables
    module procedure zigzag_tables
  end interface

contains

  type(wave_tables) function zigzag_tables(truncation, sets) result(tables)
    integer, intent(in) :: truncation, sets
    integer :: set, i, next
    ! A field's reals must fit the interface's 32-bit counts.
    call require_within('KSMAX', [truncation], 0, 46339)
    tables%truncation = truncation
    allocate (tables%orders(0), tables%first_orders(sets + 1), tables%first_reals(sets + 1))
    allocate (tables%order_reals(0:truncation), tables%order_sets(0:truncation))
    next = 1
    do set = 1, sets + 1
      tables%first_orders(set) = size(tables%orders) + 1
      tables%first_reals(set) = next
      if (set > sets) exit
      tables%orders = [tables%orders, sagitta_zigzag(truncation, set - 1, sets)]
      do i = tables%first_orders(set), size(tables%orders)
        tables%order_reals(tables%orders(i)) = next
        tables%order_sets(tables%orders(i)) = set
        next = next + 2*(truncation + 1 - tables%orders(i))
      end do
    end do
  end function

  function orders_of(tables, set) result(orders)
    class(wave_tables), intent(in) :: tables
    integer, intent(in) :: set
    integer, allocatable :: orders(:)
    orders = tables%orders(tables%first_orders(set):tables%first_orders(set + 1) - 1)
  end function

  function order_counts(tables) result(counts)
    class(wave_tables), intent(in) :: tables
    integer :: counts(size(tables%first_orders) - 1)
    counts = tables%first_orders(2:) - tables%first_orders(:size(counts))
  end function

  function real_counts(tables) result(counts)
    class(wave_tables), intent(in) :: tables
    integer :: counts(size(tables%first_reals) - 1)
    counts = tables%first_reals(2:) - tables%first_reals(:size(counts))
  end function

  ! Each order's first real in a set's own array, or -99.
  function local_reals(tables, set) result(firsts)
    class(wave_tables), intent(in) :: tables
    integer, intent(in) :: set
    integer :: firsts(tables%truncation + 1)
    firsts = merge(tables%order_reals - tables%first_reals(set) + 1, -99, tables%order_sets == set)
  end function

end module
