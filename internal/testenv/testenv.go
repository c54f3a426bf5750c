package testenv

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

// Root is the folder of the module.
func Root() string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(file, "..", "..", "..")
}

// Data returns the path of a public data file. These are not part of the
// repository, and the test is skipped without them.
func Data(tb testing.TB, name string) string {
	tb.Helper()
	folder := filepath.Join(Root(), "..", "shared", "data")
	if _, err := os.Stat(folder); err != nil {
		tb.Skip("skipped: the public data files are not in ../shared/data")
	}
	return filepath.Join(folder, name)
}

// File writes a temporary file and returns its path.
func File(tb testing.TB, name, content string) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		tb.Fatal(err)
	}
	return path
}
