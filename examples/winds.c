/* The vorticity of a solid-body rotation from its wind, in single precision. */

#include <math.h>
#include <sagitta/sagitta.h>
#include <stdio.h>
#include <stdlib.h>

static void check(int status) {
  if (status == SAGITTA_SUCCESS) return;
  fprintf(stderr, "%s\n", sagitta_error_message());
  MPI_Abort(MPI_COMM_WORLD, 1);
}

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);

  sagitta_plan plan;
  sagitta_info info;
  check(sagitta_plan_create(&plan, SAGITTA_FLOAT, &(sagitta_grid){.name = "F16"}, 31,
                            MPI_COMM_WORLD, &(sagitta_options){.radius = 1}));
  check(sagitta_plan_info(plan, &info));

  /* u = cos(latitude) and v = 0. Each ring of F16 has 64 points. */
  float* wind = calloc(2 * info.values_size + 1, sizeof *wind);
  float* vorticity = calloc(2 * info.spectral_size + 1, sizeof *vorticity);
  for (int64_t i = 0; i < info.values_size; ++i) {
    wind[i] = (float)cos(info.latitudes[(info.runs[0].first + i) / 64] * acos(-1) / 180);
  }

  const sagitta_values_set values = {
      .u = sagitta_packed_values(wind, SAGITTA_FLOAT, 1, info.values_size),
      .v = sagitta_packed_values(wind + info.values_size, SAGITTA_FLOAT, 1, info.values_size)};
  const sagitta_spectral_set spectral = {
      .vorticity = sagitta_packed_spectral(vorticity, SAGITTA_FLOAT, 1, info.spectral_size)};
  check(sagitta_analyze(plan, &values, &spectral));

  /* The vorticity is 2 sin(latitude), whose mean square is 4/3. */
  double norm = 0;
  check(sagitta_norms(plan, spectral.vorticity, &norm, 1));
  printf("root mean square of the vorticity: %.6f\n", norm);

  free(wind);
  free(vorticity);
  check(sagitta_plan_free(&plan));
  MPI_Finalize();
  return fabs(norm - sqrt(4.0 / 3)) < 1.5e-7 ? 0 : 1;
}
