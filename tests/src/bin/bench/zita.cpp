// A C interface to one stereo zita-convolver with no latency.
#include <algorithm>
#include <unistd.h>
#include <zita-convolver.h>

extern "C" Convproc *zita_new(float *taps, unsigned len, unsigned block, unsigned largest, bool vectors) {
    auto *zita = new Convproc;
    zita->set_options(Convproc::OPT_FFTW_MEASURE | (vectors ? Convproc::OPT_VECTOR_MODE : 0));
    if (zita->configure(2, 2, len, block, block, largest, 0) || zita->impdata_create(0, 0, 1, taps, 0, len) ||
        zita->impdata_link(0, 0, 1, 1) || zita->start_process(0, SCHED_OTHER)) {
        delete zita;
        return nullptr;
    }
    // Work that is handed over before its threads have started is done out of turn.
    usleep(50000);
    return zita;
}

extern "C" void zita_process(Convproc *zita, const float *const *input, float *const *output, unsigned block) {
    for (unsigned channel = 0; channel < 2; channel++) std::copy_n(input[channel], block, zita->inpdata(channel));
    zita->process(true);
    for (unsigned channel = 0; channel < 2; channel++) std::copy_n(zita->outdata(channel), block, output[channel]);
}

extern "C" void zita_free(Convproc *zita) { delete zita; }
