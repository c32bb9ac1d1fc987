/** Windows's basic types, for 64 bits. */
export const SYSTEM_TYPES = `
const long FALSE = 0, TRUE = 1, NULL = 0, VARIANT_FALSE = 0, VARIANT_TRUE = -1, MAX_PATH = 260;

typedef void VOID;
typedef char CHAR;
typedef wchar_t WCHAR, OLECHAR;
typedef signed char INT8;
typedef byte BYTE, UCHAR, UINT8, *LPBYTE, *PBYTE;
typedef boolean BOOLEAN;
typedef short SHORT, INT16, VARIANT_BOOL;
typedef unsigned short WORD, USHORT, UINT16, LANGID, VARTYPE, CLIPFORMAT, ATOM;
typedef long LONG, INT, INT32, LONG32, BOOL, HRESULT, SCODE, DISPID, MEMBERID, *LPLONG;
typedef long OLE_XPOS_PIXELS, OLE_YPOS_PIXELS, OLE_XSIZE_PIXELS, OLE_YSIZE_PIXELS, OLE_HANDLE;
typedef unsigned long ULONG, UINT, DWORD, UINT32, ULONG32, DWORD32, LCID, COLORREF, OLE_COLOR, PROPID, *LPDWORD;
typedef unsigned long mdToken, mdModule, mdTypeDef, mdMemberRef, mdMethodDef, mdFieldDef, mdSignature;
typedef unsigned long CorElementType, D3DFORMAT, D3DPOOL;
typedef hyper LONGLONG, INT64, LONG64, REFERENCE_TIME;
typedef unsigned hyper ULONGLONG, DWORDLONG, UINT64, ULONG64, DWORD64;
typedef __int3264 INT_PTR, LONG_PTR, SSIZE_T, LPARAM, LRESULT;
typedef unsigned __int3264 UINT_PTR, ULONG_PTR, DWORD_PTR, SIZE_T, WPARAM, HANDLE_PTR;
typedef VARIANT_BOOL OLE_CANCELBOOL, OLE_OPTEXCLUSIVE, OLE_ENABLEDEFAULTBOOL;
typedef long OLE_XPOS_HIMETRIC, OLE_YPOS_HIMETRIC, OLE_XSIZE_HIMETRIC, OLE_YSIZE_HIMETRIC;
typedef float FLOAT;
typedef double DOUBLE, DATE;
typedef void *PVOID, *LPVOID;
typedef const void *LPCVOID;
typedef void *HANDLE, *HWND, *HDC, *HMENU, *HACCEL, *HICON, *HCURSOR, *HBITMAP, *HBRUSH, *HFONT, *HPALETTE, *HRGN,
  *HPEN, *HGLOBAL, *HMODULE, *HINSTANCE, *HKEY, *HKL, *HMONITOR, *HIMAGELIST, *HIMC, *HIMCC, *HSTRING;
typedef [string] CHAR *LPSTR, *PSTR;
typedef [string] const CHAR *LPCSTR, *PCSTR;
typedef [string] WCHAR *LPWSTR, *PWSTR, *LPOLESTR;
typedef [string] const WCHAR *LPCWSTR, *PCWSTR, *LPCOLESTR;
typedef OLECHAR *BSTR;

typedef struct _GUID { ULONG Data1; USHORT Data2; USHORT Data3; BYTE Data4[8]; } GUID;
typedef GUID IID, CLSID, FMTID, UUID, *LPGUID, *LPIID, *LPCLSID;
typedef const GUID *REFGUID, *REFIID, *REFCLSID, *REFFMTID, *LPCGUID;
typedef struct { LONGLONG QuadPart; } LARGE_INTEGER;
typedef struct { ULONGLONG QuadPart; } ULARGE_INTEGER;
typedef struct { LONGLONG int64; } CY, CURRENCY;
typedef struct { ULONGLONG words[2]; } DECIMAL;
typedef struct { ULONGLONG words[3]; } VARIANT;
typedef VARIANT VARIANTARG, *LPVARIANT;
typedef struct { ULONGLONG words[3]; } PROPVARIANT;
typedef struct { ULONGLONG words[3]; } STGMEDIUM;
typedef const VARIANT *REFVARIANT;
typedef const PROPVARIANT *REFPROPVARIANT;
typedef struct tagSAFEARRAY SAFEARRAY;
typedef SAFEARRAY *LPSAFEARRAY;
typedef struct _ITEMIDLIST ITEMIDLIST;
typedef ITEMIDLIST *LPITEMIDLIST, *PIDLIST_ABSOLUTE, *PIDLIST_RELATIVE, *PITEMID_CHILD;
typedef const ITEMIDLIST *LPCITEMIDLIST, *PCIDLIST_ABSOLUTE, *PCUIDLIST_RELATIVE, *PCUITEMID_CHILD;

typedef struct tagPOINT { LONG x, y; } POINT, *PPOINT, *LPPOINT;
typedef struct _POINTL { LONG x, y; } POINTL;
typedef struct tagSIZE { LONG cx, cy; } SIZE, SIZEL, *LPSIZE, *LPSIZEL;
typedef struct tagRECT { LONG left, top, right, bottom; } RECT, *PRECT, *LPRECT;
typedef struct _RECTL { LONG left, top, right, bottom; } RECTL, *LPRECTL;
typedef const RECT *LPCRECT;
typedef const RECTL *LPCRECTL;
typedef struct _LUID { DWORD LowPart; LONG HighPart; } LUID;
typedef struct tagRGBQUAD { BYTE rgbBlue, rgbGreen, rgbRed, rgbReserved; } RGBQUAD;
typedef struct { float left, top, right, bottom; } D2D_RECT_F;
typedef struct { float r, g, b, a; } D2D_COLOR_F;
typedef struct { DWORD format, alphaMode; } D2D1_PIXEL_FORMAT;
typedef struct _FILETIME { DWORD dwLowDateTime, dwHighDateTime; } FILETIME, *LPFILETIME;
typedef struct _SYSTEMTIME {
  WORD wYear, wMonth, wDayOfWeek, wDay, wHour, wMinute, wSecond, wMilliseconds;
} SYSTEMTIME, *LPSYSTEMTIME;
typedef struct tagMSG { HWND hwnd; UINT message; WPARAM wParam; LPARAM lParam; DWORD time; POINT pt; } MSG, *LPMSG;
typedef struct _SECURITY_ATTRIBUTES {
  DWORD nLength; LPVOID lpSecurityDescriptor; BOOL bInheritHandle;
} SECURITY_ATTRIBUTES, *LPSECURITY_ATTRIBUTES;
typedef struct _tagpropertykey { GUID fmtid; DWORD pid; } PROPERTYKEY;
typedef const PROPERTYKEY *REFPROPERTYKEY;
typedef struct tagBLOB { ULONG cbSize; [size_is(cbSize)] BYTE *pBlobData; } BLOB;
typedef struct tagFORMATETC { CLIPFORMAT cfFormat; void *ptd; DWORD dwAspect; LONG lindex; DWORD tymed; } FORMATETC;
typedef struct tagSTATSTG {
  LPOLESTR pwcsName; DWORD type; ULARGE_INTEGER cbSize; FILETIME mtime, ctime, atime;
  DWORD grfMode, grfLocksSupported; CLSID clsid; DWORD grfStateBits, reserved;
} STATSTG;
typedef struct tagEXCEPINFO {
  WORD wCode, wReserved; BSTR bstrSource, bstrDescription, bstrHelpFile; DWORD dwHelpContext;
  PVOID pvReserved, pfnDeferredFillIn; SCODE scode;
} EXCEPINFO, *LPEXCEPINFO;
typedef struct EventRegistrationToken { hyper value; } EventRegistrationToken;
typedef enum TrustLevel { BaseTrust, PartialTrust, FullTrust } TrustLevel;
${['A', 'W'].map(textStructs).join('')}`;

function textStructs(suffix: string): string {
  const character = suffix === 'W' ? 'WCHAR' : 'CHAR';
  return `
typedef struct _WIN32_FIND_DATA${suffix} {
  DWORD dwFileAttributes; FILETIME ftCreationTime, ftLastAccessTime, ftLastWriteTime;
  DWORD nFileSizeHigh, nFileSizeLow, dwReserved0, dwReserved1;
  [string] ${character} cFileName[260], cAlternateFileName[14];
} WIN32_FIND_DATA${suffix};
typedef struct tagLOGFONT${suffix} {
  LONG lfHeight, lfWidth, lfEscapement, lfOrientation, lfWeight;
  BYTE lfItalic, lfUnderline, lfStrikeOut, lfCharSet, lfOutPrecision, lfClipPrecision, lfQuality, lfPitchAndFamily;
  [string] ${character} lfFaceName[32];
} LOGFONT${suffix};
`;
}
