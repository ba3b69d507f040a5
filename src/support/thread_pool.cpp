#include "support/thread_pool.hpp"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <condition_variable>
#include <cstdlib>
#include <memory>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

namespace sagitta {
namespace {

struct Seat {
  bool is_in_team = false;
  int number = 0;
};

thread_local Seat own_seat;

void work_in_seat(Seat seat, Work work) {
  const Seat outer = std::exchange(own_seat, seat);
  work();
  own_seat = outer;
}

/// The threads that help one caller.
class ThreadPool {
 public:
  ~ThreadPool() {
    {
      const std::lock_guard lock(mutex_);
      is_closing_ = true;
    }
    called_.notify_all();
    for (std::thread& helper : helpers_) helper.join();
  }

  /// A forked child has its parent's pool, but none of its threads.
  bool is_inherited() const { return process_ != getpid(); }

  void share(int threads, Work work) {
    while (std::ssize(helpers_) < threads - 1) helpers_.emplace_back([this] { help(); });
    std::unique_lock lock(mutex_);
    work_ = &work;
    free_seats_ = threads - 1;
    lock.unlock();
    called_.notify_all();
    work_in_seat({true, 0}, work);
    lock.lock();
    free_seats_ = 0;
    done_.wait(lock, [&] { return busy_ == 0; });
  }

 private:
  void help() {
    std::unique_lock lock(mutex_);
    while (true) {
      called_.wait(lock, [&] { return is_closing_ || free_seats_ > 0; });
      if (is_closing_) return;
      const int number = free_seats_--;
      ++busy_;
      lock.unlock();
      work_in_seat({true, number}, *work_);
      lock.lock();
      free_seats_ = 0;
      if (--busy_ == 0) done_.notify_one();
    }
  }

  pid_t process_ = getpid();
  std::vector<std::thread> helpers_;
  std::mutex mutex_;
  std::condition_variable called_;
  std::condition_variable done_;
  const Work* work_ = nullptr;
  int free_seats_ = 0;
  int busy_ = 0;
  bool is_closing_ = false;
};

struct DeleteOwnPool {
  void operator()(ThreadPool* pool) const {
    if (!pool->is_inherited()) delete pool;
  }
};

}  // namespace

void share_among_threads(int threads, Work work) {
  if (threads <= 1 || own_seat.is_in_team) return work_in_seat({own_seat.is_in_team, 0}, work);
  thread_local std::unique_ptr<ThreadPool, DeleteOwnPool> pool;
  if (!pool || pool->is_inherited()) pool.reset(new ThreadPool);
  pool->share(threads, work);
}

int thread_number() { return own_seat.number; }

bool is_in_team() { return own_seat.is_in_team; }

int default_threads() {
  const char* const asked = std::getenv("OMP_NUM_THREADS");
  if (asked != nullptr && std::atoi(asked) > 0) return std::atoi(asked);
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof(allowed), &allowed) == 0) return CPU_COUNT(&allowed);
#endif
  return std::max(static_cast<int>(std::thread::hardware_concurrency()), 1);
}

}  // namespace sagitta
