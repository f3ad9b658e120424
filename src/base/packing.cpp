#include "base/packing.hpp"

#include <stdexcept>

namespace sojourn {

std::string packed(const ListFields& list) {
  std::string bytes;
  Packing packing(Packing::Direction::kPack, [&](std::span<std::byte> field) {
    bytes.append(reinterpret_cast<const char*>(field.data()), field.size());
  });
  list(packing);
  return bytes;
}

void unpack(const std::string& bytes, const ListFields& list) {
  std::size_t next = 0;
  const auto take = [&](std::span<std::byte> field) {
    if (field.size() > bytes.size() - next) throw std::out_of_range("a record ends too soon");
    next += bytes.copy(reinterpret_cast<char*>(field.data()), field.size(), next);
  };
  Packing packing(Packing::Direction::kUnpack, take, bytes.size());
  list(packing);
}

}  // namespace sojourn
