package all

import (
	_ "github.com/throng-emu/throng/internal/papers/adp" // each registers itself
	_ "github.com/throng-emu/throng/internal/papers/coquos"
	_ "github.com/throng-emu/throng/internal/papers/dqdht"
	_ "github.com/throng-emu/throng/internal/papers/fase"
	_ "github.com/throng-emu/throng/internal/papers/hybrid"
)
