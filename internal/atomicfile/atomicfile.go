package atomicfile

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// A File is written to, and then committed or discarded.
type File struct {
	path, target string
	// direct is for a device or a pipe, which cannot be replaced.
	direct bool
	mode   fs.FileMode
	open   *os.File
	err    error
}

// Create checks that path can be written. Nothing appears on disk before the first Write.
func Create(path string) (*File, error) {
	f := &File{path: path, target: path, mode: 0o666}
	if info, err := os.Stat(path); err == nil {
		if info.IsDir() {
			return nil, fmt.Errorf("cannot write %s: it is a folder", path)
		}
		if f.direct, f.mode = !info.Mode().IsRegular(), info.Mode().Perm(); f.direct {
			return f, nil
		}
		if f.target, err = filepath.EvalSymlinks(path); err != nil {
			return nil, f.describe(err)
		}
	}
	if err := f.start(); err != nil {
		return nil, err
	}
	f.Discard()
	return f, nil
}

func (f *File) start() error {
	if f.open != nil || f.err != nil {
		return f.err
	}
	var err error
	if f.direct {
		f.open, err = os.OpenFile(f.path, os.O_WRONLY, 0)
	} else {
		f.open, err = os.OpenFile(fmt.Sprintf("%s.%08x.part", f.target, rand.Uint32()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, f.mode)
	}
	f.err = f.describe(err)
	return f.err
}

// describe names the user's file in place of the temporary one.
func (f *File) describe(err error) error {
	if err == nil {
		return nil
	}
	if pathErr := new(fs.PathError); errors.As(err, &pathErr) {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", f.path, err)
}

func (f *File) Write(p []byte) (n int, err error) {
	if f.start() == nil {
		n, err = f.open.Write(p)
		f.err = f.describe(err)
	}
	return n, f.err
}

// Commit puts the file in place, unless a write has failed.
func (f *File) Commit() error {
	defer f.Discard()
	if err := f.start(); err != nil {
		return err
	}
	if f.direct {
		return f.describe(f.open.Close())
	}
	if err := errors.Join(f.open.Sync(), f.open.Close()); err != nil {
		return f.describe(err)
	}
	return f.describe(os.Rename(f.open.Name(), f.target))
}

// Discard removes what was written and not committed.
func (f *File) Discard() {
	if f.open != nil {
		_ = f.open.Close()
		if !f.direct {
			_ = os.Remove(f.open.Name())
		}
		f.open = nil
	}
}

// Write puts a whole file in place.
func Write(path string, data []byte) error {
	f, err := Create(path)
	if err != nil {
		return err
	}
	_, _ = f.Write(data) // Commit reports a failed write
	return f.Commit()
}

// WriteJSON puts a value in place, as indented JSON.
func WriteJSON[T any](path string, value T) error {
	data, err := json.MarshalIndent(value, "", "  ")
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return Write(path, append(data, '\n'))
}
