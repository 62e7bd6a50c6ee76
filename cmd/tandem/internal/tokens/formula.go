package tokens

import (
	"regexp"
	"strings"
	"unicode/utf8"
)

var signedNumber = regexp.MustCompile(`^[-+]\d*[.,]?\d+([eE][-+]?\d+)?$`)

// EscapeFormula puts an apostrophe before a value that a spreadsheet might run.
// The first characters are those that OWASP lists under "CSV Injection".
func EscapeFormula(value string) string {
	first, _ := utf8.DecodeRuneInString(strings.TrimLeft(value, " "))
	if strings.ContainsRune("=+-@\t\r\n＝＋－＠", first) && !signedNumber.MatchString(value) {
		return "'" + value
	}
	return value
}
