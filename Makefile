STATICCHECK := go run honnef.co/go/tools/cmd/staticcheck@v0.8.2

.PHONY: build test lint bench install clean

build:
	go build -o bin/pgcl ./cmd/pgcl

test:
	go test ./...

lint:
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "gofmt would change: $$unformatted"; exit 1; }
	go vet ./...
	$(STATICCHECK) ./...

bench:
	go test -run '^$$' -bench . -benchmem -p 1 ./...

install:
	go install ./cmd/pgcl

clean:
	rm -rf bin
