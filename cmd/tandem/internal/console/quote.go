package console

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Field returns s for a column that programs read: as it is, or quoted as Go does
// if it holds a control character or starts with a quote.
func Field(s string) string {
	if strings.HasPrefix(s, `"`) || strings.ContainsFunc(s, unicode.IsControl) {
		return strconv.Quote(s)
	}
	return s
}

// Short returns at most limit characters of s for people to read, quoted if any
// would be unseen or could drive a terminal.
func Short(s string, limit int) string {
	more := ""
	for i := range s {
		if limit--; limit < 0 {
			s, more = s[:i], "..."
			break
		}
	}
	if s == "" || s[0] == '"' || s[0] == ' ' || s[len(s)-1] == ' ' || oneLine(s) != s {
		s = strconv.Quote(s)
	}
	return s + more
}

// oneLine escapes what cannot be printed, so that s takes one line.
func oneLine(s string) string {
	var b strings.Builder
	for s != "" {
		r, n := utf8.DecodeRuneInString(s)
		if strconv.IsPrint(r) && (r != utf8.RuneError || n > 1) {
			b.WriteString(s[:n])
		} else {
			b.WriteString(strings.Trim(strconv.Quote(s[:n]), `"`))
		}
		s = s[n:]
	}
	return b.String()
}
