package projecttest

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/throng-emu/throng/internal/testenv"
)

const module = "github.com/throng-emu/throng"

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(testenv.Root(), path))
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

func pages(t *testing.T) []string {
	t.Helper()
	found, err := fs.Glob(os.DirFS(testenv.Root()), "docs/*.md")
	if err != nil || len(found) == 0 {
		t.Fatal("no pages:", err)
	}
	return append(found, "README.md")
}

func TestImportsRunOneWay(t *testing.T) {
	layers := []string{"topo", "emu", "protocols", "bench", "cmd"}
	layerOf := func(path string) int { return slices.Index(layers, strings.Split(path, "/")[0]) }
	err := fs.WalkDir(os.DirFS(testenv.Root()), ".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || layerOf(path) < 0 || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, read(t, path), parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, imported := range file.Imports {
			if own, ok := strings.CutPrefix(strings.Trim(imported.Path.Value, `"`), module+"/"); ok && layerOf(own) > layerOf(path) {
				t.Errorf("%s imports %s", path, own)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}
