package main

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"testing"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func Example() {
	if err := tryOut(new(registry).handler()); err != nil {
		fmt.Println(err)
	}
	// Output:
	// PUT /users/u1/connection/c1: 204
	// PUT /users/u2/connection/c1: 409
	// that connection belongs to "u1"
	// PUT /users/u1/connection/c2: 204
	// DELETE /connections/c1: 404
	// no such connection
	// PUT /users/u2/connection/c1: 204
	// GET /sessions: 200
	// {"u1":"c2","u2":"c1"}
}

func TestANameThatJSONCannotListIsRefused(t *testing.T) {
	var reg registry
	w := httptest.NewRecorder()
	reg.handler().ServeHTTP(w, httptest.NewRequest("PUT", "/users/%ff/connection/c1", nil))
	if w.Code != http.StatusBadRequest || reg.sessions.Len() != 0 {
		t.Errorf("status %d, sessions %v", w.Code, &reg.sessions)
	}
}
