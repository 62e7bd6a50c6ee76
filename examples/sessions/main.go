// Sessions is an HTTP service that keeps one connection for each user, and one
// user for each connection. With no arguments it tries itself out on a loopback
// port; with an address it serves there.
//
//	go run ./examples/sessions
//	go run ./examples/sessions 127.0.0.1:8080
package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"time"
	"unicode/utf8"

	"github.com/tandem/tandem/bimap"
)

type (
	user       string
	connection string
)

type registry struct {
	sessions bimap.Map[user, connection]
}

func (reg *registry) handler() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("PUT /users/{user}/connection/{connection}", reg.signIn)
	mux.HandleFunc("DELETE /connections/{connection}", reg.hangUp)
	mux.HandleFunc("GET /sessions", reg.list)
	return mux
}

// signIn moves the user to a new connection, and frees the old one in the same atomic step.
// It refuses a connection that is somebody else's.
func (reg *registry) signIn(w http.ResponseWriter, r *http.Request) {
	if !utf8.ValidString(r.URL.Path) { // JSON could not list it
		http.Error(w, "names must be UTF-8", http.StatusBadRequest)
		return
	}
	err := reg.sessions.Put(user(r.PathValue("user")), connection(r.PathValue("connection")))
	var conflict *bimap.ConflictError[user, connection]
	if errors.As(err, &conflict) {
		http.Error(w, fmt.Sprintf("that connection belongs to %q", conflict.ByValue.Key), http.StatusConflict)
		return
	}
	w.WriteHeader(http.StatusNoContent)
}

// hangUp goes by the connection, so a late call cannot end the user's newer one.
func (reg *registry) hangUp(w http.ResponseWriter, r *http.Request) {
	if _, ok := reg.sessions.DeleteValue(connection(r.PathValue("connection"))); !ok {
		http.Error(w, "no such connection", http.StatusNotFound)
		return
	}
	w.WriteHeader(http.StatusNoContent)
}

// list shows one consistent snapshot, so no connection appears under two users. Sign-ins do
// not wait for it.
func (reg *registry) list(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", "application/json")
	if err := json.NewEncoder(w).Encode(reg.sessions.Freeze()); err != nil {
		log.Print(err)
	}
}

func main() {
	handler := new(registry).handler()
	if len(os.Args) > 1 {
		server := &http.Server{Addr: os.Args[1], Handler: handler, ReadHeaderTimeout: 10 * time.Second}
		log.Fatal(server.ListenAndServe())
	}
	if err := tryOut(handler); err != nil {
		log.Fatal(err)
	}
}

func tryOut(handler http.Handler) error {
	server := httptest.NewServer(handler)
	defer server.Close()
	for _, call := range [][2]string{
		{"PUT", "/users/u1/connection/c1"},
		{"PUT", "/users/u2/connection/c1"},
		{"PUT", "/users/u1/connection/c2"},
		{"DELETE", "/connections/c1"},
		{"PUT", "/users/u2/connection/c1"},
		{"GET", "/sessions"},
	} {
		request, err := http.NewRequest(call[0], server.URL+call[1], nil)
		if err != nil {
			return err
		}
		response, err := server.Client().Do(request)
		if err != nil {
			return err
		}
		body, err := io.ReadAll(response.Body)
		if err = errors.Join(err, response.Body.Close()); err != nil {
			return err
		}
		fmt.Printf("%s %s: %d\n%s", call[0], call[1], response.StatusCode, body)
	}
	return nil
}
