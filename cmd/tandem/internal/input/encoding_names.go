package input

import (
	"errors"
	"slices"
	"strings"
	"sync"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
)

// bare drops what the spellings of one name differ in.
func bare(name string) string {
	return strings.NewReplacer("-", "", "_", "", " ", "", ".", "", ":", "").Replace(strings.ToLower(name))
}

// aliases has, for an IANA or WHATWG name, the bare spellings of Python's codecs
// module and of iconv -l that neither registry leads to.
var aliases = map[string]string{
	"utf-8":        "utf8sig u8 utf cp65001 utf8ucs2 utf8ucs4 isoir193",
	"utf-16":       "u16 ucs2",
	"utf-16le":     "unicodelittleunmarked unicodelittle ucs2le",
	"utf-16be":     "unicodebigunmarked unicodebig ucs2be",
	"utf-32":       "u32 ucs4 csucs4",
	"utf-32le":     "ucs4le",
	"utf-32be":     "ucs4be",
	"us-ascii":     "646 ansix341968 ansix341986 ansix34 iso646us iso646irv1991",
	"iso-8859-1":   "latin 8859 iso8859",
	"iso-8859-2":   "cp912 ibm912",
	"iso-8859-5":   "cp915 ibm915",
	"iso-8859-6":   "cp1089 ibm1089",
	"iso-8859-7":   "cp813 ibm813 iso885972003",
	"iso-8859-8":   "cp916 ibm916",
	"iso-8859-9":   "cp920 ibm920 ecma128 ts5881",
	"iso-8859-10":  "iso8859101992",
	"iso-8859-13":  "latin7 l7 isoir179 baltic cp921 ibm921",
	"iso-8859-14":  "iso8859141998",
	"iso-8859-15":  "latin9 iso8859151998 isoir203",
	"iso-8859-16":  "iso8859162001",
	"windows-1250": "msee",
	"windows-1251": "mscyrl",
	"windows-1252": "msansi",
	"windows-1253": "msgreek",
	"windows-1254": "msturk",
	"windows-1255": "mshebr",
	"windows-1256": "msarab",
	"windows-1257": "winbaltrim",
	"windows-874":  "cp874 874 ibm874 tis620 iso885911 iso8859112001 thai tis6200 tis62025290 tis62025291 tis62025330 isoir166",
	"shift_jis":    "cp932 932 sjis mskanji windows31j sjiswin sjisopen cswindows31j xmacjapanese",
	"euc-jp":       "ujis",
	"euc-kr":       "cp949 949 ms949 uhc ksc5601 ksc56011987 ksx1001 mscp949 xmackorean",
	"gbk":          "936 euccn eucgb2312cn gb23121980 gb231280 cngb gb13000 xmacsimpchinese",
	"gb18030":      "gb180302000",
	"hz-gb-2312":   "hz hzgb",
	"big5":         "cp950 950 ms950 big5tw big5hkscs hkscs bigfive xmactradchinese",
	"macintosh":    "macroman",
	"ibm00858":     "cp858 858 ibm858 csibm858",
	"ibm01140":     "cp1140 1140 ibm1140 csibm1140",
	"ibm037":       "037 ibm039",

	"x-mac-cyrillic": "maccyrillic macuk macukrainian",
}

// spellings maps a bare name to one that a registry knows.
var spellings = sync.OnceValue(func() map[string]string {
	names := map[string]string{}
	families := slices.Concat(charmap.All, japanese.All, korean.All, simplifiedchinese.All, traditionalchinese.All)
	for _, codec := range families {
		for _, nameOf := range []func(encoding.Encoding) (string, error){ianaindex.MIME.Name, ianaindex.IANA.Name} {
			if name, err := nameOf(codec); err == nil {
				short := bare(name)
				names[short] = name
				// A code page also goes by its number, alone or after a maker's letters.
				if number := strings.TrimPrefix(strings.TrimPrefix(short, "windows"), "ibm"); number != short {
					names[number], names["cp"+number], names["ms"+number] = name, name, name
				} else if strings.HasPrefix(short, "iso8859") {
					names[short[len("iso"):]] = name
				}
			}
		}
	}
	for name, others := range aliases {
		for _, other := range append(strings.Fields(others), bare(name)) {
			names[other] = name
		}
	}
	return names
})

// LookupEncoding finds an encoding by the name that IANA, WHATWG, Python or iconv gives it.
func LookupEncoding(name string) (*Encoding, error) {
	short := bare(name)
	known := spellings()[short]
	for _, e := range append([]*Encoding{utf16Any, utf32Any}, marked...) {
		if bare(e.name) == short || bare(e.name) == bare(known) {
			return e, nil
		}
	}
	for _, spelling := range []string{name, short, strings.ReplaceAll(name, "_", "-"), known} {
		codec, _ := ianaindex.IANA.Encoding(spelling) // nil if unknown or unsupported
		if codec == nil {
			codec, _ = htmlindex.Get(spelling)
		}
		if codec != nil && codec != encoding.Replacement {
			return &Encoding{name: name, codec: codec}, nil
		}
	}
	return nil, errors.New("unknown encoding; try a name such as windows-1252, latin1, koi8-r, shift_jis or utf-16le")
}
