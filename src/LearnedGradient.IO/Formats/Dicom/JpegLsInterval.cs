namespace LearnedGradient.IO;

/// <summary>
/// Decodes rows of JPEG-LS that owe nothing to the rows above them (ITU-T T.87, annex A). A sample is a prediction plus an
/// error, whose code adapts to the earlier errors among like neighbours. Where the neighbours are equal, a run is coded.
/// </summary>
internal ref struct JpegLsInterval
{
    private const int GradientContexts = 365, RunContexts = 2;

    private readonly JpegLsCoding coding;
    private readonly Context[] contexts = new Context[GradientContexts + RunContexts];
    private JpegLsBitReader bits;
    private int runOrder;

    public JpegLsInterval(JpegLsCoding coding, JpegLsBitReader bits)
    {
        this.coding = coding;
        this.bits = bits;
        Array.Fill(contexts, new Context { Count = 1, Magnitudes = Math.Max(2, (coding.Errors + 32) / 64) });
    }

    /// <summary>J: runs come in pieces of two to this power, which grow while the runs are long.</summary>
    private static ReadOnlySpan<byte> RunBits =>
        [0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 8, 9, 10, 11, 12, 13, 14, 15];

    public void Decode(Span<uint> samples, int columns)
    {
        // A place at either end stands for the neighbours beyond the edge.
        int[] above = new int[columns + 2], row = new int[columns + 2];
        for (; !samples.IsEmpty; samples = samples[columns..], (above, row) = (row, above))
        {
            (row[0], above[^1]) = (above[1], above[^2]);
            DecodeRow(above, row);
            for (int column = 0; column < columns; column++)
                samples[column] = (uint)row[column + 1];
        }
    }

    private void DecodeRow(int[] above, int[] row)
    {
        for (int x = 1, end = row.Length - 1; x < end; x++)
        {
            (int left, int corner, int up) = (row[x - 1], above[x - 1], above[x]);
            int shape =
                81 * coding.Classify(above[x + 1] - up) + 9 * coding.Classify(up - corner) + coding.Classify(corner - left);
            if (shape != 0)
            {
                row[x] = ReadSample(shape, Math.Clamp(left + up - corner, Math.Min(left, up), Math.Max(left, up)));
                continue;
            }

            int run = ReadRun(room: end - x);
            row.AsSpan(x, run).Fill(left);
            x += run;
            if (x < end)
                row[x] = ReadSampleAfterRun(left, above[x]);
        }
    }

    /// <summary>A shape of the neighbours and its negative share a context.</summary>
    private int ReadSample(int shape, int prediction)
    {
        int sign = Math.Sign(shape);
        ref Context context = ref contexts[Math.Abs(shape)];
        prediction = Math.Clamp(prediction + sign * context.Correction, 0, coding.Largest);

        // Codes count 0, -1, 1, -2 ..., or -1, 0, -2, 1 ... where the errors are small and mostly negative.
        int lowBits = context.BitsFor(context.Magnitudes);
        int code = ReadCode(lowBits, coding.LongestCode);
        int error = code % 2 == 0 ? code / 2 : ~(code / 2);
        if (coding.Tolerance == 0 && lowBits == 0 && 2 * context.Bias <= -context.Count)
            error = ~error;

        context.Add(Math.Abs(error), error * coding.Step, coding.Memory);
        context.Recentre();
        return coding.Reconstruct(prediction, sign * error);
    }

    private int ReadRun(int room)
    {
        int run = 0;
        while (bits.Read(1) == 1)
        {
            run += 1 << RunBits[runOrder];
            if (run <= room)
                runOrder = Math.Min(runOrder + 1, RunBits.Length - 1);
            if (run >= room)
                return room;
        }

        run += (int)bits.Read(RunBits[runOrder]);
        return run < room ? run : throw JpegMarkers.Malformed();
    }

    private int ReadSampleAfterRun(int left, int up)
    {
        // Between equal neighbours the error cannot be zero, or the run would have gone on.
        int level = Math.Abs(left - up) <= coding.Tolerance ? 1 : 0;
        ref Context context = ref contexts[GradientContexts + level];
        int lowBits = context.BitsFor(context.Magnitudes + level * (context.Count / 2));
        int code = ReadCode(lowBits, coding.LongestCode - RunBits[runOrder] - 1);

        bool negativeComesFirst = lowBits != 0 || 2 * context.Bias >= context.Count;
        bool isFirst = (code + level) % 2 == 1;
        int error = (code + level + 1) / 2 * (isFirst == negativeComesFirst ? -1 : 1);

        context.Add((code + 1 - level) / 2, error < 0 ? 1 : 0, coding.Memory);
        runOrder = Math.Max(0, runOrder - 1);
        return level == 1 ? coding.Reconstruct(left, error) : coding.Reconstruct(up, left > up ? -error : error);
    }

    /// <summary>A Golomb code: the high bits in unary, then the low ones. The longest prefix announces a plain number.</summary>
    private int ReadCode(int lowBits, int longest)
    {
        int high = bits.ReadUnary(), escape = longest - coding.ErrorBits - 1;
        long code = high < escape ? ((long)high << lowBits) + bits.Read(lowBits) : bits.Read(coding.ErrorBits) + 1;
        return high <= escape && code <= 2 * coding.Errors ? (int)code : throw JpegMarkers.Malformed();
    }

    /// <summary>What is known of the recent errors among one kind of neighbours: the standard's N, A, B and C.</summary>
    private struct Context
    {
        public int Count;
        public long Magnitudes;

        /// <summary>The sum of the errors. After runs, it is the number of negative ones.</summary>
        public int Bias;

        public int Correction;

        /// <summary>The bits that the mean of <paramref name="sum"/> needs.</summary>
        public readonly int BitsFor(long sum)
        {
            int size = 0;
            while ((long)Count << size < sum)
                size++;
            return size;
        }

        public void Add(int magnitude, int bias, int memory)
        {
            (Magnitudes, Bias) = (Magnitudes + magnitude, Bias + bias);
            if (Count == memory)
                (Count, Magnitudes, Bias) = (Count >> 1, Magnitudes >> 1, Bias >> 1);
            Count++;
        }

        /// <summary>Moves the correction by one, if that brings the mean error nearer to between -1 and 0.</summary>
        public void Recentre()
        {
            int move = Bias > 0 ? 1 : Bias <= -Count ? -1 : 0;
            Correction = Math.Clamp(Correction + move, sbyte.MinValue, sbyte.MaxValue);
            Bias = Math.Clamp(Bias - move * Count, 1 - Count, 0);
        }
    }
}
