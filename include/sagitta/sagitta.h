/** @file
 * sagitta's C interface. It mirrors sagitta/sphere.hpp, sagitta/points.hpp and
 * sagitta/domain.hpp, which have the details. Every function that returns an int returns a
 * #sagitta_status.
 *
 * Making a plan, freeing it, and every call that takes a plan are collective, but for
 * sagitta_plan_free_alone(), sagitta_plan_info(), sagitta_domain_plan_info() and
 * sagitta_domain_nodes(). A rank with a null or freed handle returns alone, since it has no
 * communicator on which to tell the others.
 *
 * After a failure:
 * - Bad arguments, and sizes that memory cannot hold, are refused before any array is written.
 * - A failure in the midst of the work, such as an exception in a thread, may leave the outputs
 *   partly written. Inputs are as they were, unless they are also the outputs.
 * - A call that was to make a plan has made its handle null. */

#ifndef SAGITTA_SAGITTA_H
#define SAGITTA_SAGITTA_H

#include <mpi.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum sagitta_status {
  SAGITTA_SUCCESS = 0,
  SAGITTA_REFUSED = 1, /**< bad arguments or too little memory; if collective, on all ranks */
  SAGITTA_NO_PLAN = 2, /**< a null or freed handle */
  SAGITTA_NO_MPI = 3,  /**< before MPI_Init or after MPI_Finalize, but see sagitta_plan_create() */
  SAGITTA_FAILED = 4   /**< anything else, and perhaps on this rank only */
};

/** The cause of this thread's last failure. */
const char* sagitta_error_message(void);

enum sagitta_precision { SAGITTA_FLOAT = 4, SAGITTA_DOUBLE = 8 };
enum sagitta_latitudes { SAGITTA_GAUSSIAN, SAGITTA_CENTRED, SAGITTA_WITH_POLES };
enum sagitta_route {
  SAGITTA_ROUTE_AUTO,
  SAGITTA_ROUTE_DYADIC,
  SAGITTA_ROUTE_DIRECT,
  SAGITTA_ROUTE_GIVENS
};
enum sagitta_anchor_form { SAGITTA_ANCHOR_AUTO, SAGITTA_ANCHOR_TABLE, SAGITTA_ANCHOR_FAST };
enum sagitta_ring_limit { SAGITTA_RING_LIMIT_NONE, SAGITTA_RING_LIMIT_IFS };
enum sagitta_exchange {
  SAGITTA_EXCHANGE_AUTO,
  SAGITTA_EXCHANGE_ALL_TO_ALL,
  SAGITTA_EXCHANGE_FFTW,
  SAGITTA_EXCHANGE_SINGLE
};
enum sagitta_fft { SAGITTA_FFT_AUTO, SAGITTA_FFT_FFTW };

/** In degrees north and east. */
typedef struct {
  double latitude;
  double longitude;
} sagitta_location;

/** As sagitta::Ring, in degrees. A grid's `ring_list` needs no `weight` or `ifs_highest_order`. */
typedef struct {
  int64_t points;
  double latitude;
  double weight;
  int64_t ifs_highest_order; /**< that SAGITTA_RING_LIMIT_IFS keeps, or -1 if the grid has none */
  double first_longitude;
  double step; /**< or 0, if the points go round once */
} sagitta_ring;

/** As sagitta::Grid::window(). */
typedef struct {
  double step, north, west, south, east;
} sagitta_window;

/** The first of the four pointers that is not null describes the grid. */
typedef struct {
  const char* name; /**< such as "O1280", "H64" or "H64:nested" */
  int latitudes;    /**< of `ring_points` */
  int64_t rings;    /**< in `ring_points` or `ring_list` */
  const int64_t* ring_points;
  const sagitta_ring* ring_list;
  const sagitta_window* window;
} sagitta_grid;

typedef struct {
  int64_t first;
  int64_t count;
} sagitta_index_run;

/** The members of sagitta::Options and sagitta::Layout. Zero stands for the default in each. */
typedef struct {
  int route;
  int anchor_form;
  int ring_limit;
  int exchange;
  int threads;
  int64_t block;
  int64_t memory_budget;
  int64_t message_limit;
  double radius;
  int field_sets;
  int64_t expected_fields;
  int64_t batch_fields;
  int has_orders; /**< if not 0, the host's layout gives this rank `orders` */
  int has_points; /**< if not 0, it gives this rank the points in `runs` */
  int64_t order_count;
  const int64_t* orders;
  int64_t run_count;
  const sagitta_index_run* runs;
  int fft;
  int spread_fields;
  int lazy;
  int keep_small_orders;
  int allow_aliasing;
  int has_max_order; /**< if not 0, a `max_order` of 0 keeps order 0 alone, and not all orders */
  int64_t max_order;
  int64_t spin;
} sagitta_options;

/** A handle, which may be copied. One of zeros is null. */
typedef struct {
  int64_t id;
} sagitta_plan;

/** A plan on the sphere. `options` may be null. MPI_COMM_SELF serves even if MPI is not running,
 * and the plan then never calls it. */
int sagitta_plan_create(sagitta_plan* plan, int precision, const sagitta_grid* grid,
                        int64_t truncation, MPI_Comm comm, const sagitta_options* options);
/** The same, with a Fortran communicator. */
int sagitta_plan_create_f(sagitta_plan* plan, int precision, const sagitta_grid* grid,
                          int64_t truncation, MPI_Fint comm, const sagitta_options* options);
/** A plan for synthesis at this rank's `count` points, as sagitta::BasicPointPlan. Of the calls
 * that take arrays, it serves sagitta_synthesize() and sagitta_synthesize_adjoint(). */
int sagitta_point_plan_create(sagitta_plan* plan, int precision, const sagitta_location* points,
                              int64_t count, int64_t truncation, MPI_Comm comm, double tolerance,
                              const sagitta_options* options);
/** Makes the handle null. It does nothing with a null one, and also works after MPI_Finalize. */
int sagitta_plan_free(sagitta_plan* plan);
/** The same, without waiting for the other ranks. If one of them then uses the plan, it hangs. */
int sagitta_plan_free_alone(sagitta_plan* plan);

/** This rank's part of a plan on the sphere, and the grid. The lists belong to the plan. At
 * scattered points, the members from `run_count` on are 0. */
typedef struct {
  int64_t truncation;
  int64_t spectral_size;
  int64_t values_size;
  int64_t order_count;
  const int64_t* orders;
  int64_t run_count;
  const sagitta_index_run* runs;
  int64_t points; /**< of the whole grid, as are the members below */
  int64_t rings;
  const int64_t* ring_points;
  const double* latitudes;
  const double* weights;
  int is_nested;
} sagitta_info;

int sagitta_plan_info(sagitta_plan plan, sagitta_info* info);

/** Fills ecTrans's orders for a rank. `orders` has room for truncation / ranks + 1. */
int sagitta_zigzag_orders(int64_t truncation, int rank, int ranks, int64_t* orders, int64_t* count);

/** What a plan on `ranks` ranks would give them, without MPI. `order_ranks` gets the rank of each
 * of the truncation + 1 orders: with spread fields, the first of its order set, and above the
 * highest order -1. `points` gets one run for each rank, so a nested grid is refused. */
int sagitta_plan_layouts(int precision, const sagitta_grid* grid, int64_t truncation, int ranks,
                         const sagitta_options* options, int* order_ranks,
                         sagitta_index_run* points);

/** Sets `count` to the grid's number of rings, and describes the first `room` of them. */
int sagitta_grid_rings(const sagitta_grid* grid, int64_t truncation, sagitta_ring* rings,
                       int64_t room, int64_t* count);

/** Sets `count` to the grid's number of points, and gives the places of the first `room`. */
int sagitta_grid_locations(const sagitta_grid* grid, sagitta_location* locations, int64_t room,
                           int64_t* count);

/** As sagitta::legendre_values(). `values` has `count` entries: (degree + 1 - order) rings. */
int sagitta_legendre_values(const sagitta_grid* grid, int64_t order, int64_t degree, double* values,
                            int64_t count);

/** Coefficients of shape (fields, size). All strides count reals. An array of zeros is absent. */
typedef struct {
  void* data;
  int precision;
  int64_t fields;
  int64_t size;
  int64_t field_stride;
  int64_t stride;
  int64_t imag_offset; /**< or 0 for real coefficients, as most plane domains have */
} sagitta_spectral;

/** Values of shape (fields, size), as in sagitta::ValuesView. An array of zeros is absent. */
typedef struct {
  void* data;
  int precision;
  int64_t fields;
  int64_t size;
  int64_t field_stride;
  int64_t stride;
  int64_t block; /**< or 0 */
  int64_t block_stride;
} sagitta_values;

/** One field after another, without gaps. Coefficients are pairs of reals. */
sagitta_spectral sagitta_packed_spectral(void* data, int precision, int64_t fields, int64_t size);
sagitta_values sagitta_packed_values(void* data, int precision, int64_t fields, int64_t size);

typedef struct {
  sagitta_spectral scalars, vorticity, divergence;
} sagitta_spectral_set;

typedef struct {
  sagitta_values scalars, u, v, scalars_north, scalars_east, u_east, v_east;
} sagitta_values_set;

/** The transforms of sagitta::BasicSpherePlan. */
int sagitta_synthesize(sagitta_plan plan, const sagitta_spectral_set* in,
                       const sagitta_values_set* out);
int sagitta_analyze(sagitta_plan plan, const sagitta_values_set* in,
                    const sagitta_spectral_set* out);
int sagitta_synthesize_adjoint(sagitta_plan plan, const sagitta_values_set* in,
                               const sagitta_spectral_set* out);
int sagitta_analyze_adjoint(sagitta_plan plan, const sagitta_spectral_set* in,
                            const sagitta_values_set* out);

/** As sagitta::Stopping. Zero stands for the default in each. */
typedef struct {
  double tolerance;
  int iterations;
} sagitta_stopping;

/** As sagitta::Fit. */
typedef struct {
  double residual;
  int iterations;
  int converged;
} sagitta_fit;

/** `stopping` may be null. `fits` has `count` entries: one for each scalar, and then for each wind
 * or spin pair. A field that has not converged is no failure. */
int sagitta_least_squares(sagitta_plan plan, const sagitta_values_set* in,
                          const sagitta_spectral_set* out, const sagitta_stopping* stopping,
                          sagitta_fit* fits, int64_t count);
int sagitta_least_squares_adjoint(sagitta_plan plan, const sagitta_spectral_set* in,
                                  const sagitta_values_set* out, const sagitta_stopping* stopping,
                                  sagitta_fit* fits, int64_t count);

/** As sagitta::FieldGroup. */
typedef struct {
  sagitta_spectral_set spectral;
  sagitta_values_set values;
  int64_t owner_count;
  const int* owners;
} sagitta_group;

/** As sagitta::RingCoefficients: complex numbers in the plan's precision. */
typedef struct {
  void *scalars, *winds, *scalars_north;
} sagitta_ring_coefficients;

/** As sagitta::OrderHook. Unless it returns 0, the call fails on all ranks. */
typedef int (*sagitta_hook)(void* context, int64_t order, const sagitta_ring_coefficients* rings);

/** The transforms of `count` groups, in one exchange. `hook` may be null. */
int sagitta_synthesize_groups(sagitta_plan plan, const sagitta_group* groups, int64_t count,
                              sagitta_hook hook, void* context);
int sagitta_analyze_groups(sagitta_plan plan, const sagitta_group* groups, int64_t count);
int sagitta_synthesize_adjoint_groups(sagitta_plan plan, const sagitta_group* groups, int64_t count,
                                      int add);
int sagitta_analyze_adjoint_groups(sagitta_plan plan, const sagitta_group* groups, int64_t count);

/** As sagitta::spectral_winds(). It needs no plan. */
int sagitta_spectral_winds(int64_t truncation, const int64_t* orders, int64_t order_count,
                           double radius, sagitta_spectral vorticity, sagitta_spectral divergence,
                           sagitta_spectral u, sagitta_spectral v);

/** Its operators. `out` may be `in`, except in sagitta_change_truncation(). */
int sagitta_filter(sagitta_plan plan, const double* factors, int64_t count, sagitta_spectral in,
                   sagitta_spectral out);
int sagitta_laplacian(sagitta_plan plan, sagitta_spectral in, sagitta_spectral out);
int sagitta_inverse_laplacian(sagitta_plan plan, sagitta_spectral in, sagitta_spectral out);
int sagitta_solve_helmholtz(sagitta_plan plan, double c, sagitta_spectral in, sagitta_spectral out);
int sagitta_to_orthonormal(sagitta_plan plan, sagitta_spectral in, sagitta_spectral out);
int sagitta_from_orthonormal(sagitta_plan plan, sagitta_spectral in, sagitta_spectral out);
/** By sagitta::EulerAngles, in degrees. (-phi, -theta, -psi) gives the adjoint. */
int sagitta_rotate(sagitta_plan plan, double psi, double theta, double phi, sagitta_spectral in,
                   sagitta_spectral out);
int sagitta_change_truncation(sagitta_plan plan, sagitta_spectral in, sagitta_plan target,
                              sagitta_spectral out);

/** The results have `count` entries: fields (T + 1), and fields. */
int sagitta_power_spectra(sagitta_plan plan, sagitta_spectral in, double* power, int64_t count);
int sagitta_norms(sagitta_plan plan, sagitta_spectral in, double* norms, int64_t count);
/** The same with spread fields, for all `fields` of the list `owners`. */
int sagitta_spread_power_spectra(sagitta_plan plan, sagitta_spectral in, const int* owners,
                                 int64_t fields, double* power, int64_t count);
int sagitta_spread_norms(sagitta_plan plan, sagitta_spectral in, const int* owners, int64_t fields,
                         double* norms, int64_t count);
/** Each field's mean, minimum and maximum in turn: `count` is 3 fields. */
int sagitta_grid_norms(sagitta_plan plan, sagitta_values in, double* norms, int64_t count);

/** Between whole fields on the rank `root` and every rank's part. */
int sagitta_scatter_spectral(sagitta_plan plan, sagitta_spectral whole, sagitta_spectral part,
                             int root);
int sagitta_scatter_values(sagitta_plan plan, sagitta_values whole, sagitta_values part, int root);
int sagitta_gather_spectral(sagitta_plan plan, sagitta_spectral part, sagitta_spectral whole,
                            int root);
int sagitta_gather_values(sagitta_plan plan, sagitta_values part, sagitta_values whole, int root);

/** As sagitta::Routing. A list with the count 0 is absent. */
typedef struct {
  int64_t root_count;
  const int* roots;
  int64_t owner_count;
  const int* owners;
  int64_t slot_count;
  const int* slots;
} sagitta_routing;

/** With a root for each field. */
int sagitta_scatter_spectral_routed(sagitta_plan plan, sagitta_spectral whole,
                                    sagitta_spectral part, const sagitta_routing* routing);
int sagitta_scatter_values_routed(sagitta_plan plan, sagitta_values whole, sagitta_values part,
                                  const sagitta_routing* routing);
int sagitta_gather_spectral_routed(sagitta_plan plan, sagitta_spectral part, sagitta_spectral whole,
                                   const sagitta_routing* routing);
int sagitta_gather_values_routed(sagitta_plan plan, sagitta_values part, sagitta_values whole,
                                 const sagitta_routing* routing);

/** Plane domains, in double precision: see sagitta::Domain::Shape. */
enum sagitta_shape {
  SAGITTA_DISK,
  SAGITTA_TRIANGLE,
  SAGITTA_RECTANGLE,
  SAGITTA_WEDGE,
  SAGITTA_SQUARE_BOUNDARY,
  SAGITTA_DELTOID
};

/** A plane domain and its grid. Zero stands for the default in every member but the shape. */
typedef struct {
  int shape;
  int64_t weight_count;
  const double* weight;
  const double* vertices; /**< x and y of the images of (0, 0), (1, 0) and (0, 1) */
  int64_t rings;
  int64_t points; /**< on each ring */
} sagitta_domain;

/** A plan on a plane domain, which sagitta_plan_free() frees. `options` may be null. It may
 * give a layout, field sets and batches. */
int sagitta_domain_plan_create(sagitta_plan* plan, const sagitta_domain* domain, int64_t truncation,
                               MPI_Comm comm, const sagitta_options* options);

typedef struct {
  int64_t truncation;
  int is_complex;
  int64_t rings, points;
  int64_t series_rings, series_points;
  sagitta_index_run spectral, values, series; /**< this rank's part of each */
} sagitta_domain_info;

int sagitta_domain_plan_info(sagitta_plan plan, sagitta_domain_info* info);
/** Each array has `count` entries, one for each of this rank's values. */
int sagitta_domain_nodes(sagitta_plan plan, double* x, double* y, double* weights, int64_t count);

sagitta_spectral sagitta_packed_real_spectral(double* data, int64_t fields, int64_t size);

/** The transforms of sagitta::DomainPlan. */
int sagitta_domain_synthesize(sagitta_plan plan, sagitta_spectral in, sagitta_values out);
int sagitta_domain_analyze(sagitta_plan plan, sagitta_values in, sagitta_spectral out);
int sagitta_domain_synthesize_adjoint(sagitta_plan plan, sagitta_values in, sagitta_spectral out);
int sagitta_domain_analyze_adjoint(sagitta_plan plan, sagitta_spectral in, sagitta_values out);
int sagitta_domain_to_series(sagitta_plan plan, sagitta_spectral in, sagitta_spectral out);
int sagitta_domain_from_series(sagitta_plan plan, sagitta_spectral in, sagitta_spectral out);
int sagitta_domain_to_series_adjoint(sagitta_plan plan, sagitta_spectral in, sagitta_spectral out);
int sagitta_domain_from_series_adjoint(sagitta_plan plan, sagitta_spectral in,
                                       sagitta_spectral out);

#ifdef __cplusplus
}
#endif

#endif
