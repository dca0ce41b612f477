#include "dosx/dos/loader.h"

#include <algorithm>

namespace dosx::dos {
namespace {

constexpr uint32_t mz_page_size = MzHeader::page_size;
constexpr uint32_t largest_com_file = 0x10000 - sizeof(Psp);

template <typename T>
Result<size_t> read_items(OpenFile& file, uint32_t position, std::span<T> items) {
  return file.read({position}, {reinterpret_cast<uint8_t*>(items.data()), items.size_bytes()});
}

Result<void> read_body(OpenFile& file, uint32_t position, uint32_t most, Image& image) {
  image.bytes.resize(most);
  const auto count = read_items(file, position, std::span(image.bytes));
  if (!count) return count.error();
  image.bytes.resize(*count);
  return {};
}

}  // namespace

Result<Image> Image::read(OpenFile& file) {
  Image image;
  MzHeader header{};
  const auto count = read_items(file, 0, std::span(&header, 1));
  if (!count) return count.error();
  if (!header.is_present()) {
    if (const auto body = read_body(file, 0, largest_com_file + 1, image); !body)
      return body.error();
    if (image.bytes.empty() || image.bytes.size() > largest_com_file) return Error::bad_format;
    image.paragraphs = paragraphs_for(static_cast<uint32_t>(image.bytes.size()));
    return image;
  }

  // DOS counts the file's paragraphs in 16 bits.
  const uint32_t end = low_word(header.pages * mz_page_size / paragraph_size) * paragraph_size;
  const uint32_t start = header.header_paragraphs * paragraph_size;
  if (*count < sizeof(header) || end <= start) return Error::bad_format;
  if (const auto body = read_body(file, start, end - start, image); !body) return body.error();
  if (image.bytes.empty() || image.bytes.size() + mz_page_size < end - start)
    return Error::bad_format;
  // What follows the image in its last page must not land on memory that follows an overlay.
  if (const uint32_t used = header.last_page_bytes;
      header.counts_last_page() && end - start > mz_page_size - used) {
    image.bytes.resize(std::min<size_t>(image.bytes.size(), end - start - (mz_page_size - used)));
  }
  image.header = header;
  image.paragraphs = (end - start) / paragraph_size;
  image.relocations.resize(header.relocation_count);
  const auto table = read_items(file, header.relocation_table, std::span(image.relocations));
  if (!table) return table.error();
  if (*table < image.relocations.size() * sizeof(RealPtr)) return Error::bad_format;
  return image;
}

void Image::place(memory::AddressSpace& memory, uint16_t segment, uint16_t relocation) const {
  memory.write_bytes(RealPtr::at(segment).linear(), bytes);
  for (const RealPtr item : relocations) {
    const Linear address = RealPtr::at(low_word(segment + item.segment), item.offset).linear();
    memory.write(address, low_word(memory.read<uint16_t>(address) + relocation));
  }
}

bool Image::is_go32_stub() const {
  const auto signature = bytes_of(go32_signature);
  return bytes.size() > signature.size() &&
         std::equal(signature.begin(), signature.end(), bytes.begin());
}

bool Image::contains(std::string_view text) const {
  const auto wanted = bytes_of(text);
  return std::search(bytes.begin(), bytes.end(), wanted.begin(), wanted.end()) != bytes.end();
}

}  // namespace dosx::dos
