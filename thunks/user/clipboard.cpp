#include "thunks/common/forward.h"
#include "thunks/common/guest_memory.h"
#include "thunks/user/exports.h"
#include "thunks/user/names.h"

namespace dosx::thunks::user {
namespace {

using krnl16::Handle;

struct MetafilePicture16 {
  int16_t mode, width, height;
  Handle metafile;
};
static_assert(sizeof(MetafilePicture16) == 8);

bool holds_object(UINT format) {
  return format == CF_BITMAP || format == CF_DSPBITMAP || format == CF_PALETTE;
}
bool holds_picture(UINT format) {
  return format == CF_METAFILEPICT || format == CF_DSPMETAFILEPICT;
}
// The formats that came with Win32 hold handles and paths of the host's.
bool is_known_format(UINT format) {
  return format <= CF_WAVE || (format >= CF_OWNERDISPLAY && format <= CF_DSPMETAFILEPICT) ||
         (format >= CF_PRIVATEFIRST && format <= CF_PRIVATELAST) || format >= MAXINTATOM;
}

// The desktop's clipboard holds copies. The guest's blocks stay valid until it changes.
class Clipboard {
 public:
  explicit Clipboard(Kernel& kernel) : kernel_(kernel) {}

  bool open(HWND owner) {
    if (OpenClipboard(owner) == 0) return false;
    if (GetClipboardSequenceNumber() != version_) drop_blocks();
    return true;
  }

  bool close() {
    const bool was_open = CloseClipboard() != 0;
    version_ = GetClipboardSequenceNumber();
    return was_open;
  }

  bool empty() {
    if (EmptyClipboard() == 0) return false;
    drop_blocks();
    return true;
  }

  uint16_t set(uint16_t format, uint16_t data) {
    if (!is_known_format(format)) return 0;
    if (data == 0 || holds_object(format)) {
      return SetClipboardData(format, kernel_.part<Handles>().widen<HGDIOBJ>(data)) != nullptr
                 ? data
                 : 0;
    }
    std::string bytes = read_block(kernel_, Handle{data});
    if (holds_picture(format)) {
      const auto picture = from_bytes<MetafilePicture16>(bytes);
      const std::string records = read_block(kernel_, keep(picture.metafile));
      bytes =
          bytes_of(METAFILEPICT{picture.mode, picture.width, picture.height,
                                SetMetaFileBitsEx(static_cast<UINT>(records.size()),
                                                  reinterpret_cast<const BYTE*>(records.data()))});
    } else if (format == CF_TEXT || format == CF_OEMTEXT) {
      bytes = bytes.substr(0, bytes.find('\0')) + '\0';
    }
    HGLOBAL copy = to_host_block(bytes);
    if (SetClipboardData(format, copy) == nullptr) {
      GlobalFree(copy);
      return 0;
    }
    return word_of(formats_[format] = keep(Handle{data}));
  }

  uint16_t get(uint16_t format) {
    HANDLE data = is_known_format(format) ? GetClipboardData(format) : nullptr;
    if (data == nullptr || holds_object(format)) return kernel_.part<Handles>().narrow(data);
    if (const auto known = formats_.find(format); known != formats_.end())
      return word_of(known->second);
    std::string bytes = from_host_block(data);
    if (holds_picture(format)) {
      const auto picture = from_bytes<METAFILEPICT>(bytes);
      std::string records(GetMetaFileBitsEx(picture.hMF, 0, nullptr), '\0');
      GetMetaFileBitsEx(picture.hMF, static_cast<UINT>(records.size()), records.data());
      bytes = bytes_of(MetafilePicture16{narrow(picture.mm), narrow(picture.xExt),
                                         narrow(picture.yExt), keep(make_block(kernel_, records))});
    }
    return word_of(formats_[format] = keep(make_block(kernel_, bytes)));
  }

 private:
  // The block outlives its task, and no program can free it.
  Handle keep(Handle handle) {
    krnl16::Block* block = kernel_.heap.find(handle);
    if (block == nullptr || block->is_kernels) return handle;
    block->owner = Handle::none;
    block->is_kernels = true;
    blocks_.push_back(handle);
    return handle;
  }

  void drop_blocks() {
    for (const Handle handle : std::exchange(blocks_, {})) {
      if (krnl16::Block* block = kernel_.heap.find(handle)) kernel_.heap.free(*block);
    }
    formats_.clear();
  }

  Kernel& kernel_;
  std::map<uint16_t, Handle> formats_;
  std::vector<Handle> blocks_;
  DWORD version_ = 0;
};

uint16_t next_format(uint16_t after) {
  UINT format = EnumClipboardFormats(after);
  while (!is_known_format(format)) format = EnumClipboardFormats(format);
  return low_word(format);
}

int16_t priority_format(Bytes list, uint16_t count) {
  const auto words = read_array<uint16_t>(list, count);
  return narrow(
      GetPriorityClipboardFormat(std::vector<UINT>(words.begin(), words.end()).data(), count));
}

}  // namespace

Exports clipboard_exports() {
  using Word = uint16_t;
  return {
      far_pascal(137, "OpenClipboard",
                 [](Clipboard& clipboard, HWND owner) { return clipboard.open(owner); }),
      far_pascal(138, "CloseClipboard", [](Clipboard& clipboard) { return clipboard.close(); }),
      far_pascal(139, "EmptyClipboard", [](Clipboard& clipboard) { return clipboard.empty(); }),
      forward(140, "GetClipboardOwner", GetClipboardOwner),
      far_pascal(
          141, "SetClipboardData",
          [](Clipboard& clipboard, Word format, Word data) { return clipboard.set(format, data); }),
      far_pascal(142, "GetClipboardData",
                 [](Clipboard& clipboard, Word format) { return clipboard.get(format); }),
      forward(143, "CountClipboardFormats", CountClipboardFormats),
      far_pascal(144, "EnumClipboardFormats", next_format),
      forward(145, "RegisterClipboardFormat", RegisterClipboardFormatA),
      far_pascal(146, "GetClipboardFormatName",
                 [](Word format, Bytes out, Word room) {
                   return put_name(out, room, std::bind_front(GetClipboardFormatNameA, format));
                 }),
      forward(147, "SetClipboardViewer", SetClipboardViewer),
      forward(148, "GetClipboardViewer", GetClipboardViewer),
      forward(149, "ChangeClipboardChain", ChangeClipboardChain),
      forward(193, "IsClipboardFormatAvailable", IsClipboardFormatAvailable),
      forward(248, "GetOpenClipboardWindow", GetOpenClipboardWindow),
      far_pascal(402, "GetPriorityClipboardFormat", priority_format),
  };
}

}  // namespace dosx::thunks::user
