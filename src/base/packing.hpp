// Turns values into bytes and back. One function lists the fields of a thing, and serves both directions.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>

namespace sojourn {

class Packing {
 public:
  enum class Direction { kPack, kUnpack };
  /// Takes the bytes, or fills them.
  using Transfer = std::function<void(std::span<std::byte>)>;

  /// A length above `longest` throws std::out_of_range before anything is allocated for it.
  Packing(Direction direction, Transfer transfer, std::uint64_t longest = UINT64_MAX)
      : direction_(direction), transfer_(std::move(transfer)), longest_(longest) {}

  bool unpacks() const { return direction_ == Direction::kUnpack; }

  /// Plain data goes as it lies in memory. A string or vector is its length in 64 bits, and then its entries.
  template <class... Fields>
  void operator()(Fields&... fields) {
    (field(fields), ...);
  }

 private:
  template <class T>
  void field(T& value) {
    if constexpr (std::is_trivially_copyable_v<T>) {
      transfer_(std::as_writable_bytes(std::span(&value, 1)));
    } else if constexpr (requires { value.second; }) {
      (*this)(value.first, value.second);
    } else {
      std::uint64_t length = value.size();
      field(length);
      if (length > longest_) throw std::out_of_range("a record is shorter than its list");
      value.resize(length);
      if constexpr (std::is_trivially_copyable_v<typename T::value_type>) {
        transfer_(std::as_writable_bytes(std::span(value)));
      } else {
        for (auto& entry : value) field(entry);
      }
    }
  }

  Direction direction_;
  Transfer transfer_;
  std::uint64_t longest_;
};

using ListFields = std::function<void(Packing&)>;

std::string packed(const ListFields& list);
/// Throws std::out_of_range if the bytes end too soon. Further ones are ignored.
void unpack(const std::string& bytes, const ListFields& list);

}  // namespace sojourn
