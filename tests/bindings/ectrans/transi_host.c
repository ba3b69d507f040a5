// Prints results of ecTrans's C interface, as lines of a name and a number. Fields are gathered, so
// the lines do not depend on the grid's partition.

#include <ectrans/transi.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { kRings = 32, kTruncation = 15, kMostFields = 9, kRoom = kMostFields * 2000 };

static struct Trans_t trans;
static int roots[kMostFields] = {1, 1, 1, 1, 1, 1, 1, 1, 1};
static double whole[kRoom];

static void require(int status) {
  if (status == TRANS_SUCCESS) return;
  puts(trans_error_msg(status));
  abort();
}

static void print(const char* name, int fields, int size, int field_stride, int stride) {
  for (int f = 0; f < fields && trans.myproc == 1; ++f) {
    for (int i = 0; i < size; ++i)
      printf("= %s%d %.17g\n", name, f, whole[f * field_stride + i * stride]);
  }
}

static void print_values(const char* name, const double* values, int fields) {
  struct GathGrid_t gather = new_gathgrid(&trans);
  gather.rgp = values;
  gather.rgpg = whole;
  gather.nto = roots;
  gather.nfld = fields;
  require(trans_gathgrid(&gather));
  print(name, fields, trans.ngptotg, trans.ngptotg, 1);
}

static void print_spectrum(const char* name, const double* spectrum) {
  struct GathSpec_t gather = new_gathspec(&trans);
  gather.rspec = spectrum;
  gather.rspecg = whole;
  gather.nto = roots;
  gather.nfld = 1;
  require(trans_gathspec(&gather));
  for (int n = 0; n <= kTruncation; ++n) whole[2 * n + 1] = 0;
  print(name, 1, trans.nspec2g, 0, 1);
}

// A scalar, a vorticity and a divergence.
static void scatter_spectra(double spectra[3][kRoom]) {
  for (int k = 0; k < 3; ++k) {
    for (int i = 0; i < trans.nspec2g; ++i) {
      whole[i] = i == 0 || (i % 2 == 1 && i < 2 * kTruncation + 2) ? 0 : sin(1.0 * i * i + k);
    }
    struct DistSpec_t scatter = new_distspec(&trans);
    scatter.rspecg = whole;
    scatter.rspec = spectra[k];
    scatter.nfrom = roots;
    scatter.nfld = 1;
    require(trans_distspec(&scatter));
  }
}

#define WITH_SPECTRA(call, spectra)    \
  (call).nscalar = (call).nvordiv = 1; \
  (call).rspscalar = (spectra)[0];     \
  (call).rspvor = (spectra)[1];        \
  (call).rspdiv = (spectra)[2]

static void transform(void) {
  static double spectra[3][kRoom];
  static double back[3][kRoom];
  static double values[kRoom];
  scatter_spectra(spectra);

  struct InvTrans_t inverse = new_invtrans(&trans);
  WITH_SPECTRA(inverse, spectra);
  inverse.rgp = values;
  inverse.lscalarders = inverse.luvder_EW = inverse.lvordivgp = 1;
  require(trans_invtrans(&inverse));
  print_values("inverse", values, kMostFields);

  for (int i = 0; i < 3 * trans.ngptotg; ++i) whole[i] = cos(1.0 * i * i);
  struct DistGrid_t scatter = new_distgrid(&trans);
  scatter.rgpg = whole;
  scatter.rgp = values;
  scatter.nfrom = roots;
  scatter.nfld = 3;
  require(trans_distgrid(&scatter));
  struct InvTransAdj_t inverse_adjoint = new_invtrans_adj(&trans);
  WITH_SPECTRA(inverse_adjoint, back);
  inverse_adjoint.rgp = values;
  require(trans_invtrans_adj(&inverse_adjoint));
  for (int k = 0; k < 3; ++k)
    print_spectrum((const char*[]){"adjoint_s", "adjoint_vo", "adjoint_d"}[k], back[k]);

  struct DirTrans_t direct = new_dirtrans(&trans);
  WITH_SPECTRA(direct, back);
  direct.rgp = values;
  require(trans_dirtrans(&direct));
  for (int k = 0; k < 3; ++k)
    print_spectrum((const char*[]){"direct_s", "direct_vo", "direct_d"}[k], back[k]);

  struct SpecNorm_t norm = new_specnorm(&trans);
  norm.rspec = back[0];
  norm.rnorm = whole;
  norm.nfld = 1;
  require(trans_specnorm(&norm));
  print("norm", 1, 1, 0, 1);

  struct VorDivToUV_t winds = new_vordiv_to_UV();
  winds.rspvor = spectra[1];
  winds.rspdiv = spectra[2];
  winds.rspu = back[1];
  winds.rspv = back[2];
  winds.nfld = 1;
  winds.nsmax = kTruncation;
  winds.ncoeff = trans.nspec2;
  require(trans_vordiv_to_UV(&winds));
  print_spectrum("U", back[1]);
  print_spectrum("V", back[2]);

  struct DirTransAdj_t direct_adjoint = new_dirtrans_adj(&trans);
  WITH_SPECTRA(direct_adjoint, spectra);
  direct_adjoint.rgp = values;
  require(trans_dirtrans_adj(&direct_adjoint));
  print_values("direct_adjoint", values, 3);
}

int main(void) {
  int points[kRings];
  for (int i = 0; i < kRings / 2; ++i) points[i] = points[kRings - 1 - i] = 20 + 4 * i;
  require(trans_new(&trans));
  require(trans_set_resol(&trans, kRings, points));
  require(trans_set_trunc(&trans, kTruncation));
  require(trans_setup(&trans));
  require(trans_inquire(&trans, "rgw,nvalue,nsta,nonl,ngptotl,nultpp,nptrls,nnmeng,rlapin,ndglu"));
  for (int i = 0; i < kRings; ++i) whole[i] = trans.rgw[i] * trans.nnmeng[i];
  print("rings", 1, kRings, 0, 1);
  transform();
  require(trans_delete(&trans));
  require(trans_finalize());
  return 0;
}
