#pragma once

#include <filesystem>

namespace sagitta::cli {

/// From now on, SIGINT, SIGTERM and SIGHUP remove this file before they end the process.
void remove_if_interrupted(const std::filesystem::path& path);

}  // namespace sagitta::cli
