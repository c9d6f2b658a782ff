//go:build !linux

package pages

func preferHuge(address, bytes uintptr) {}
