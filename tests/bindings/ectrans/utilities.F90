! The routines that move whole fields, the norms, and those that need no resolution.
module utilities
  use layouts
  use ledger
  use parkind1, only: jprb, jprd, jprm
  implicit none
  private
  public :: check_grid_moves, check_spectral_moves, check_grid_norms, check_spectral_norms
  public :: check_winds, check_tables

#include "dist_grid.h"
#include "dist_grid_32.h"
#include "dist_spec.h"
#include "gath_grid.h"
#include "gath_grid_32.h"
#include "gath_spec.h"
#include "gpnorm_trans.h"
#include "ini_spec_dist.h"
#include "specnorm.h"
#include "vordiv_to_uv.h"
#if DIALECT >= 17
#include "gpnorm_transad.h"
#include "gpnorm_transtl.h"
#else
#include "sugawc.h"
#endif

  integer, parameter :: fields = 5, proma = 9

contains

  function some_roots(step) result(roots)
    integer, intent(in) :: step
    integer :: roots(fields), k
    roots = [(mod(step*k/2, ranks) + 1, k=1, fields)]
  end function

  function some_owners() result(owners)
    integer :: owners(fields)
    owners = [1, level_sets, 1, min(2, level_sets), 1]
  end function

  function noise_table(rows, columns) result(table)
    integer, intent(in) :: rows, columns
    real(jprb) :: table(rows, columns)
    integer :: i
    table = reshape(noise(rank, [(i, i=1, rows*columns)]), [rows, columns])
  end function

  subroutine check_grid_moves(one)
    type(layout), intent(in) :: one
    real(jprb) :: whole(one%all_points, fields), part(proma, fields + 1, (one%points - 1)/proma + 1)
    real(jprm) :: whole_32(one%all_points, fields), part_32(one%points, fields, 1)
    integer :: k
    whole = noise_table(one%all_points, fields)
    part = untouched
    call dist_grid(whole, proma, fields, some_roots(1), one%number, part, [2, 1, 3, 6, 4, 5])
    do k = 1, fields + 1
      call note('DIST_GRID', whole_field(one, part(:, k, :), proma))
    end do
    whole = untouched
    call gath_grid(whole, proma, fields, some_roots(3), one%number, part)
    call note('GATH_GRID', pack(whole, .true.))

    whole_32 = real(noise_table(one%all_points, fields), jprm)
    call dist_grid_32(whole_32, kfdistg=fields, kfrom=some_roots(0), kresol=one%number, pgp=part_32)
    call note('DIST_GRID_32', whole_field(one, real(part_32(:, 2, :), jprb), one%points))
    whole_32 = untouched
    call gath_grid_32(whole_32, kfgathg=fields, kto=some_roots(0), kresol=one%number, pgp=part_32)
    call note('GATH_GRID_32', real(pack(whole_32, .true.), jprb))
  end subroutine

  subroutine check_spectral_moves(one, t, fields_first)
    type(layout), intent(in) :: one
    integer, intent(in) :: t
    logical, intent(in) :: fields_first
    real(jprb), allocatable :: whole(:, :), part(:, :)
    integer :: held, k, extents(2)
    held = count(some_owners() == level_set)
    extents = merge([fields, (t + 1)*(t + 2)], [(t + 1)*(t + 2), fields], fields_first)
    allocate (whole, source=noise_table(extents(1), extents(2)))
    allocate (part(extents(1), extents(2)), source=untouched)
    call dist_spec(whole, fields, some_roots(1), some_owners(), one%number, part, fields_first, t, &
                   [(k, k=held, 1, -1), (k, k=held + 1, fields)])
    call note('DIST_SPEC', pack(part, .true.))
    do k = 1, 2
      whole = untouched
      ! The reference ignores LDZA0IP on one rank, and later dialects do not.
      call gath_spec(whole, fields, some_roots(3), some_owners(), one%number, part, fields_first, &
                     t, ldza0ip=k == 2 .and. (ranks > 1 .or. DIALECT < 13))
      call note('GATH_SPEC', pack(whole, .true.))
    end do
  end subroutine

  subroutine check_grid_norms(one)
    type(layout), intent(in) :: one
    real(jprb) :: grid(proma, fields, (one%points - 1)/proma + 1), figures(fields, 3)
    integer :: k
    grid = untouched
    do k = 1, fields
      call fill_field(one, grid(:, k, :), proma, k)
    end do
    where (grid /= untouched) grid = grid + 2
    do k = 1, 2
      figures = noise_table(fields, 3)
      call gpnorm_trans(grid, fields - 1, proma, figures(:, 1), figures(:, 2), figures(:, 3), &
                        k == 2, one%number)
      if (rank == 1) call note('GPNORM_TRANS', pack(figures(:fields - 1, :), .true.))
    end do
#if DIALECT >= 17
    block
      real(jprb) :: back(proma, fields, size(grid, 3)), means(fields), product(1)
      call gpnorm_transtl(grid, fields, proma, means, one%number)
      back = 0
      figures(:, 2) = [(k, k=1, fields)]
      call gpnorm_transad(back, fields, proma, figures(:, 2), one%number)
      product = sum_over_ranks([real(sum(real(back, jprd)*grid), jprb)])
      if (rank > 1) return
      call expect(all(means(:fields - 1) == figures(:fields - 1, 1)), 'GPNORM_TRANSTL')
      call expect(abs(product(1)/sum(means*[(k, k=1, fields)]) - 1) < 50*epsilon(means), &
                  'GPNORM_TRANSAD')
    end block
#endif
  end subroutine

  subroutine check_spectral_norms(one)
    type(layout), intent(in) :: one
    real(jprb) :: spectra(fields, one%reals), norms(fields + 1)
    integer :: n
    spectra = noise_table(fields, one%reals)
    norms = untouched
    call specnorm(pspec=spectra, kvset=some_owners(), kresol=one%number, pnorm=norms)
    call note('SPECNORM', norms)
    norms = untouched
    call specnorm(pspec=spectra, kvset=some_owners(), kmaster=ranks, kresol=one%number, &
                  pmet=[(real(n + 1, jprb), n=0, one%t)], pnorm=norms)
    call note('SPECNORM with PMET', norms)
  end subroutine

  subroutine check_winds(t, reals)
    integer, intent(in) :: t, reals
    real(jprb) :: spectra(4*fields, reals)
    spectra = noise_table(4*fields, reals)
    if (rank <= level_sets) spectra(:, 2:2*(t + 1):2) = 0
    spectra(2*fields + 1:, :) = untouched
    call vordiv_to_uv(spectra(:fields, :), spectra(fields + 1:2*fields, :), &
                      spectra(2*fields + 1::2, :), spectra(2*fields + 2::2, :), t, some_owners())
    ! ecTrans leaves Im X(n,0) undefined.
    if (rank <= level_sets) spectra(:, 2:2*(t + 1):2) = 0
    call note('VORDIV_TO_UV', pack(spectra(2*fields + 1:, :), .true.))
  end subroutine

  subroutine check_tables()
    integer, parameter :: t = 11, sets = 5
    integer :: n(4), lists(0:t, 7), set
    do set = 1, sets, 2
      lists = -7
      call ini_spec_dist(t, t + 2, sets, set, lists(:, 1), n(1), lists(:, 2), lists(:, 3), n(2), &
                         n(3), n(4), lists(:, 4), lists(:, 5))
      call note('INI_SPEC_DIST', [n, lists(:, :4), lists(:lists(set - 1, 3) - 1, 5)])
#if DIALECT >= 13
      call ini_spec_dist(t, t, sets, set, kptrms=lists(:, 6), kallms=lists(:, 7))
      call expect(all(lists(:sets - 1, 6) == [1, 4, 7, 9, 11]), 'KPTRMS')
      call expect(all(lists(:, 7) == [0, 9, 10, 1, 8, 11, 2, 7, 3, 6, 4, 5]), 'KALLMS')
#endif
    end do
#if DIALECT < 17
    block
      real(jprd) :: nodes(10, 2)
      call sugawc(size(nodes, 1), nodes(:, 1), nodes(:, 2))
      call note('SUGAWC', real(pack(nodes, .true.), jprb))
    end block
#else
    call skip_entry()
#endif
  end subroutine

end module
