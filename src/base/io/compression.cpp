#include "base/io/compression.hpp"

#include <zstd.h>

#include <memory>

#include "stepdb/base/diagnostic.hpp"

namespace stepdb {

std::string compress(std::string_view bytes) {
  const std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> context(ZSTD_createCCtx(),
                                                                     ZSTD_freeCCtx);
  if (!context) throw std::bad_alloc();
  // Level 3 would take twice the time, to save a few per cent of a repository.
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_compressionLevel, 1);
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_checksumFlag, 1);
  const std::size_t room = ZSTD_compressBound(bytes.size());
  const auto frame = std::make_unique_for_overwrite<char[]>(room);
  const std::size_t size =
      ZSTD_compress2(context.get(), frame.get(), room, bytes.data(), bytes.size());
  if (ZSTD_isError(size) != 0) {
    throw Error(Failure::machine, codes::compression, ZSTD_getErrorName(size));
  }
  return {frame.get(), size};
}

std::string decompress(std::string_view frame, std::size_t limit) {
  // zstd's codes for "not known" and "not a frame" are above any limit.
  const auto size = ZSTD_getFrameContentSize(frame.data(), frame.size());
  if (size <= limit) {
    std::string bytes(size, '\0');
    if (ZSTD_decompress(bytes.data(), size, frame.data(), frame.size()) == size) return bytes;
  }
  throw Error(Failure::refused, codes::damaged, "stored bytes are damaged: zstd cannot read them");
}

}  // namespace stepdb
