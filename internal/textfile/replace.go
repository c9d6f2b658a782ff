package textfile

import (
	"errors"
	"os"
	"path/filepath"
)

// Replace gives an existing file new contents. Whatever goes wrong, the file holds either all of
// the old contents or all of the new. It keeps its permissions, and a symbolic link stays one.
func Replace(path string, data []byte) error {
	path, err := filepath.EvalSymlinks(path)
	if err != nil {
		return err
	}
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return err
	case !info.Mode().IsRegular():
		return errors.New("it is not an ordinary file")
	case info.Mode().Perm()&0o222 == 0:
		// Renaming would get around the protection, since it needs only the right to change the folder.
		return errors.New("it is read-only")
	}
	draft, err := os.CreateTemp(filepath.Dir(path), ".pgcl-*")
	if err != nil {
		return err
	}
	_, err = draft.Write(data)
	if err = errors.Join(err, draft.Chmod(info.Mode().Perm()), draft.Sync(), draft.Close()); err == nil {
		err = os.Rename(draft.Name(), path)
	}
	if err != nil {
		_ = os.Remove(draft.Name())
	}
	return err
}
