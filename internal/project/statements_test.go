package project_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"testing"
)

func TestNoHeaderHidesAStatement(t *testing.T) {
	positions, files := sourceFiles(t)
	for _, file := range files {
		for node := range ast.Preorder(file) {
			if hidesAStatement(node) {
				t.Errorf("%s: give the statement in this header a line of its own", positions.Position(node.Pos()))
			}
		}
	}
}

// hidesAStatement reports whether the header of an if or a switch does more than declare variables,
// or assign an error that is all that it then tests.
func hidesAStatement(node ast.Node) bool {
	var first ast.Stmt
	var condition ast.Expr
	switch node := node.(type) {
	case *ast.IfStmt:
		first, condition = node.Init, node.Cond
	case *ast.SwitchStmt:
		first = node.Init
	case *ast.TypeSwitchStmt:
		first = node.Init
	}
	assignment, assigns := first.(*ast.AssignStmt)
	if !assigns {
		return first != nil
	}
	return assignment.Tok != token.DEFINE && !testsItsError(assignment, condition)
}

// testsItsError reports whether a header is like "v, err = f(); err != nil".
func testsItsError(assignment *ast.AssignStmt, condition ast.Expr) bool {
	last := types.ExprString(assignment.Lhs[len(assignment.Lhs)-1])
	return condition != nil && assignment.Tok == token.ASSIGN && len(assignment.Rhs) == 1 && last == "err" && types.ExprString(condition) == "err != nil"
}

func TestWhichHeadersHideAStatement(t *testing.T) {
	for header, want := range map[string]bool{
		"if ok":                          false,
		"if err := f(); err != nil":      false,
		"if v, ok := m[k]; ok && v > 0":  false,
		"if err = f(); err != nil":       false,
		"if x.v, ok = f(); !ok":          true,
		"if err = f(); err != nil || x":  true,
		"switch v := f(); v":             false,
		"if n++; n > 3":                  true,
		"if n += 2; n > 3":               true,
		"if f(); ok":                     true,
		"if seen[k] = true; ok":          true,
		"if s = append(s, 1); ok":        true,
		"if n, err = 1, f(); err != nil": true,
		"if v, err = f(); ok":            true,
		"switch v = f(); v":              true,
		"switch f(); v.(type)":           true,
	} {
		function, err := parser.ParseExpr("func() {" + header + " {} }")
		if err != nil {
			t.Fatal(err)
		}
		if got := hidesAStatement(function.(*ast.FuncLit).Body.List[0]); got != want {
			t.Errorf("%s: got %t", header, got)
		}
	}
}
