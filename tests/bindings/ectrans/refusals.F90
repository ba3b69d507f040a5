! Makes the mistake that its argument names, which must stop it.
program refusals
  use parkind1, only: jprb
  implicit none
#include "dir_trans.h"
#include "dist_spec.h"
#include "gath_grid.h"
#include "inv_trans.h"
#include "setup_trans.h"
#include "setup_trans0.h"
#include "trans_inq.h"
#include "trans_release.h"
  character(20) :: mistake
  real(jprb) :: spectra(2, 20), grid(32, 2, 1), whole(32, 2)
  integer :: list(2)

  call get_command_argument(1, mistake)
  spectra = 0
  grid = 0
  if (mistake == 'SETUP_TRANS0') call setup_trans(3, 4)
  if (mistake == 'KPRTRW') call setup_trans0(kprgpns=3, kprtrw=2, ldmpoff=.true.)
  if (mistake == 'MPL_INIT') call setup_trans0(kprgpns=2)
  call setup_trans0()
  call setup_trans(3, 4, ktmax=merge(2, 3, mistake == 'KTMAX'), &
                   pstret=merge(2.4_jprb, 1.0_jprb, mistake == 'PSTRET'), ldll=mistake == 'LDLL', &
                   ldshiftll=mistake == 'LDSHIFTLL')
  if (mistake == 'PWEIGHT') call setup_trans(3, 4, pweight=whole(:, 1))
  if (mistake == 'CDIO_LEGPOL') call setup_trans(3, 4, cdio_legpol='readf')
  if (mistake == 'KLOEN') call setup_trans(3, 4, kloen=[8, 0, 8, 8])
  if (mistake == 'KRESOL') call trans_release(1)
  if (mistake == 'KMYMS') call trans_inq(kmyms=list)
  if (mistake == 'PGP') call inv_trans(pspscalar=spectra, ldscders=.true., pgp=grid)
  if (mistake == 'PSPSCALAR') call dir_trans(pspscalar=spectra(:, :19), pgp=grid)
  if (mistake == 'PSPDIV') call dir_trans(pspvor=spectra(:1, :), pgp=grid)
  if (mistake == 'KVSETSC') call dir_trans(pspscalar=spectra, kvsetsc=[1, 2], pgp=grid)
  if (mistake == 'KTO') call gath_grid(whole, kfgathg=2, kto=[1, 2], pgp=grid)
  if (mistake == 'PSPECG') call dist_spec(kfdistg=2, kfrom=[1, 1], pspec=spectra)
  call inv_trans(pspscalar=spectra, ldlatlon=mistake == 'LDLATLON', pgp=grid)
end program
