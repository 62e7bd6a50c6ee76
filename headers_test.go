package tandem_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"testing"
)

// One step a line: the header of an if or a switch holds only what its condition tests.
func TestHeadersHideNoStep(t *testing.T) {
	sources := readAll(t, ".go")
	for _, path := range slices.Sorted(maps.Keys(sources)) {
		for _, at := range hiddenSteps(t, path, sources[path]) {
			t.Errorf("%s:%d: the header hides a step; give it a line of its own", path, at.Line)
		}
	}
}

func TestHiddenStepsAreRecognized(t *testing.T) {
	for statement, want := range map[string]int{
		"if stale = true; !u.await(ctx) {}":          1,
		"if mu.Unlock(); err != nil {}":              1,
		"if <-done; ok {}":                           1,
		"if c <- v; v > 0 {}":                        1,
		"if i++; ok {}":                              1,
		"if _ = f(); ok {}":                          1,
		"if a, b = x, y; a {}":                       1,
		"if a, b := f(); ok {}":                      1,
		"if n = 1; s.n > 0 {}":                       1,
		"if s.n = 1; s.m > 0 {}":                     1,
		"if ok {} else if f(); ok {}":                1,
		"switch f(); x {}":                           1,
		"switch n := f(); { case ok: use(n) }":       1,
		"switch n := f(); v.(type) {}":               1,
		"if ok {}":                                   0,
		"if v, ok := m[k]; ok {}":                    0,
		"if i++; i == n {}":                          0,
		"if a, b = x, y; a < b {}":                   0,
		"if a, _ = x, y; a {}":                       0,
		"if s.n[i] += 2; s.n[i] > 0 {}":              0,
		"if *p = f(); (*p).ok {}":                    0,
		"switch n := f(); n {}":                      0,
		"switch n := f(); { case ok, n > 0: }":       0,
		"switch v := f(); w := v.(type) { case T: }": 0,
	} {
		source := "package p\nfunc _() {\n" + statement + "\n}"
		if got := len(hiddenSteps(t, "case.go", source)); got != want {
			t.Errorf("%s: found %d hidden steps, want %d", statement, got, want)
		}
	}
}

// hiddenSteps returns the position of each init statement in source that hides a step.
func hiddenSteps(t *testing.T, path, source string) []token.Position {
	t.Helper()
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, path, source, parser.SkipObjectResolution)
	if err != nil {
		t.Fatal(err)
	}
	var found []token.Position
	for node := range ast.Preorder(file) {
		if step, tested := header(node); step != nil && !feeds(step, tested) {
			found = append(found, files.Position(step.Pos()))
		}
	}
	return found
}

// header returns the init statement of an if or a switch, and what the if or switch tests.
func header(node ast.Node) (step ast.Stmt, tested []ast.Node) {
	switch node := node.(type) {
	case *ast.IfStmt:
		return node.Init, []ast.Node{node.Cond}
	case *ast.TypeSwitchStmt:
		return node.Init, []ast.Node{node.Assign}
	case *ast.SwitchStmt:
		if node.Tag != nil {
			tested = append(tested, node.Tag)
		}
		for _, clause := range node.Body.List {
			for _, expr := range clause.(*ast.CaseClause).List {
				tested = append(tested, expr)
			}
		}
		return node.Init, tested
	}
	return nil, nil
}

// feeds reports whether step assigns what is tested. Every target of a parallel assignment
// must be tested, but one of a call's results is enough.
func feeds(step ast.Stmt, tested []ast.Node) bool {
	switch step := step.(type) {
	case *ast.IncDecStmt:
		return mentions(tested, step.X)
	case *ast.AssignStmt:
		used, unused := 0, 0
		for _, target := range step.Lhs {
			switch {
			case types.ExprString(target) == "_":
			case mentions(tested, target):
				used++
			default:
				unused++
			}
		}
		return used > 0 && (unused == 0 || len(step.Rhs) == 1)
	}
	return false
}

// mentions reports whether target occurs in any of the nodes. The field in s.n is no mention
// of a variable n.
func mentions(nodes []ast.Node, target ast.Expr) bool {
	want := types.ExprString(ast.Unparen(target))
	fields := map[ast.Expr]bool{}
	for _, root := range nodes {
		for node := range ast.Preorder(root) {
			if selector, ok := node.(*ast.SelectorExpr); ok {
				fields[selector.Sel] = true
			}
			if expr, ok := node.(ast.Expr); ok && !fields[expr] && types.ExprString(expr) == want {
				return true
			}
		}
	}
	return false
}
