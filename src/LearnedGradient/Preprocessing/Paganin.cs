using LearnedGradient.Kernels;

namespace LearnedGradient;

/// <summary>
/// Paganin's phase retrieval: each projection's transmission is the solution T of <c>I = T - L² ∇²T</c>, with the Laplacian taken
/// between pixels. It is solved by a Fourier transform along the rows, and a recursion up and down the columns, so that rows can
/// stream through. Beyond its edges a projection goes on level.
/// </summary>
internal sealed unsafe class Paganin
{
    // The kernel falls as exp(-r / L), so beyond this many lengths lies a thousandth of it.
    private const double Lengths = 7;

    // Two views share a lane, as its real and imaginary part. The filter is real and even, so it does not mix them.
    private const int Lanes = 8, ViewsInGroup = 2 * Lanes;

    private readonly int views, cells;
    private readonly Fft fft;

    // For each float of a group's spectrum: the factor a by which the kernel falls from row to row, and its scale.
    private readonly float[] decay, gain;

    // Kept from block to block, as the collector would free them late.
    private readonly List<float[]> sums = [];

    /// <param name="cellLength">L, in cells.</param>
    /// <param name="rowLength">L, in rows; zero if they are unrelated.</param>
    /// <param name="views">The views of each row.</param>
    /// <param name="cells">The cells of each view.</param>
    public Paganin(double cellLength, double rowLength, int views, int cells)
    {
        (this.views, this.cells) = (views, cells);
        fft = new Fft(Fft.GoodLength(cells + 2 * ReachOf(cellLength)), Lanes);
        (Reach, decay, gain) = (ReachOf(rowLength), new float[fft.Floats], new float[fft.Floats]);
        for (int frequency = 0; frequency < fft.Length; frequency++)
        {
            // Down a column, c T - L² T'' = I has the kernel a^|n| (1 - a) / ((1 + a) c).
            double c = 1 + cellLength * cellLength * (2 - 2 * double.CosPi(2.0 * frequency / fft.Length));
            double a = Math.Exp(-Math.Acosh(1 + c / (2 * rowLength * rowLength)));
            decay.AsSpan(fft.Offset(frequency), ViewsInGroup).Fill((float)a);
            gain.AsSpan(fft.Offset(frequency), ViewsInGroup).Fill((float)(1 / ((1 + a) * c * fft.Length)));
        }
    }

    /// <summary>How many rows on either side of a row count.</summary>
    public int Reach { get; }

    /// <summary>The size of a row's <see cref="Spectrum"/>.</summary>
    public int Floats => Compute.DivideUp(views, ViewsInGroup) * fft.Floats;

    /// <summary><c>L = √(λ z δ / (4π β))</c> in mm, for an energy in keV and a distance z in mm.</summary>
    public static double Length(double deltaOverBeta, double energy, double distance)
    {
        // h c, in keV mm.
        const double PlanckTimesLight = 1.239841984e-6;
        return Math.Sqrt(PlanckTimesLight / energy * distance * deltaOverBeta / (4 * Math.PI));
    }

    /// <summary>The line integrals of one row, filtered as if the rows around it were alike. L is in cells.</summary>
    public static Sinogram Retrieve(Sinogram lineIntegrals, double length)
    {
        var filter = new Paganin(length, length, lineIntegrals.Views, lineIntegrals.Cells);
        float[] spectrum = filter.Spectrum(lineIntegrals, new float[filter.Floats]);
        return filter.Retrieve(new(0, 1), rows: 1, _ => spectrum)[0];
    }

    /// <summary>Fills and returns an array of <see cref="Floats"/> with the transform of a row's transmission.</summary>
    public float[] Spectrum(Sinogram lineIntegrals, float[] spectrum)
    {
        Array.Clear(spectrum);
        float[] line = new float[fft.Length];
        int spare = (fft.Length - cells) / 2;
        for (int view = 0; view < views; view++)
        {
            Spans.Negate(lineIntegrals.View(view), line);
            Spans.Exp(line.AsSpan(0, cells), line);
            line.AsSpan(cells, spare).Fill(line[cells - 1]);
            line.AsSpan(cells + spare).Fill(line[0]);
            for (int cell = 0, at = Place(view); cell < line.Length; cell++, at += ViewsInGroup)
                spectrum[at] = line[cell];
        }

        fixed (float* first = spectrum)
        {
            for (int group = 0; group < spectrum.Length; group += fft.Floats)
                fft.Forward<Float4>(first + group);
        }

        return spectrum;
    }

    /// <summary>The line integrals of some consecutive rows. One thread may ask at a time.</summary>
    /// <param name="block">Those rows.</param>
    /// <param name="rows">The rows of the whole detector.</param>
    /// <param name="spectrumOf">Gives a row's <see cref="Spectrum"/>, which need only last until the next is asked for.</param>
    public Sinogram[] Retrieve(Extent block, int rows, Func<int, float[]> spectrumOf)
    {
        // With F[j] = a F[j - 1] + (1 - a) I[j], and G likewise from the other end, T[j] is in proportion to F[j] + a G[j + 1].
        Extent needed = block.Widened(Reach).Within(rows);
        while (sums.Count <= block.Count)
            sums.Add(new float[Floats]);
        float[] running = sums[block.Count];
        spectrumOf(needed.First).CopyTo(running, 0);
        for (int row = needed.First; row < block.End; row++)
        {
            Advance(running, spectrumOf(row));
            if (block.Contains(row))
                running.CopyTo(sums[row - block.First], 0);
        }

        spectrumOf(needed.End - 1).CopyTo(running, 0);
        for (int row = needed.End - 1; row >= block.First; row--)
        {
            for (int group = 0; block.Contains(row) && group < running.Length; group += fft.Floats)
            {
                Span<float> sum = sums[row - block.First].AsSpan(group, fft.Floats);
                Spans.MultiplyAdd(running.AsSpan(group, fft.Floats), decay, sum, sum);
                Spans.Multiply(sum, gain, sum);
            }

            Advance(running, spectrumOf(row));
        }

        var retrieved = new Sinogram[block.Count];
        Compute.For(block.Count, index => retrieved[index] = LineIntegrals(sums[index]));
        return retrieved;
    }

    private static int ReachOf(double length) => (int)Math.Ceiling(Lengths / Math.Acosh(1 + 1 / (2 * length * length)));

    private int Place(int view) => view / ViewsInGroup * fft.Floats + view % ViewsInGroup;

    private void Advance(float[] running, float[] spectrum)
    {
        for (int group = 0; group < running.Length; group += fft.Floats)
        {
            Span<float> part = running.AsSpan(group, fft.Floats);
            Spans.Lerp(spectrum.AsSpan(group, fft.Floats), part, decay, part);
        }
    }

    private Sinogram LineIntegrals(float[] spectrum)
    {
        // The kernel is positive, so only the rounding of the transform can take a transmission below this.
        const float Least = 1e-7f;
        fixed (float* first = spectrum)
        {
            for (int group = 0; group < spectrum.Length; group += fft.Floats)
                fft.Backward<Float4>(first + group);
        }

        var row = new Sinogram(new float[views * cells], cells);
        for (int view = 0; view < views; view++)
        {
            for (int cell = 0, at = Place(view); cell < cells; cell++, at += ViewsInGroup)
                row[view, cell] = Math.Max(spectrum[at], Least);
        }

        Transmission.NegativeLog(row);
        return row;
    }
}
