namespace LearnedGradient;

/// <summary>Fills in values that are marked as missing by NaN.</summary>
internal static class Gaps
{
    /// <summary>Interpolates along each view, and across views where a whole one is missing. Returns the number filled.</summary>
    public static int Fill(Sinogram sinogram)
    {
        int missing = Count(sinogram.Values);
        if (missing == 0)
            return 0;

        for (int view = 0; view < sinogram.Views; view++)
            FillLine(sinogram.View(view), stride: 1);
        for (int cell = Count(sinogram.Values) > 0 ? 0 : sinogram.Cells; cell < sinogram.Cells; cell++)
            FillLine(sinogram.Values.AsSpan(cell), stride: sinogram.Cells);
        if (missing == sinogram.Values.Length)
            Array.Clear(sinogram.Values);
        return missing;
    }

    /// <summary>Replaces whole views by the line between the nearest others. Their own gaps are copied too.</summary>
    public static void FillViews(Sinogram sinogram, int[] views)
    {
        foreach (int view in views)
        {
            int? Nearest(int step) => Enumerable.Range(1, sinogram.Views).Select(distance => (int?)(view + step * distance))
                .FirstOrDefault(other => other >= 0 && other < sinogram.Views && !views.Contains(other.Value));
            (int before, int after) = ((Nearest(-1) ?? Nearest(1))!.Value, (Nearest(1) ?? Nearest(-1))!.Value);
            float fraction = after == before ? 0 : (float)(view - before) / (after - before);
            Spans.Lerp(sinogram.View(before), sinogram.View(after), fraction, sinogram.View(view));
        }
    }

    public static int Count(ReadOnlySpan<float> values) => Spans.IsNaNAny(values) ? values.Count(float.NaN) : 0;

    /// <summary>The runs of consecutive indices, below a count, that meet a condition.</summary>
    public static List<Extent> Runs(int count, Func<int, bool> isIn)
    {
        List<Extent> runs = [];
        for (int first = 0, end; first < count; first = end + 1)
        {
            for (end = first; end < count && isIn(end);)
                end++;
            if (end > first)
                runs.Add(new(first, end));
        }

        return runs;
    }

    private static void FillLine(Span<float> line, int stride)
    {
        if (stride == 1 && !Spans.IsNaNAny<float>(line))
            return;

        int known = -stride;
        for (int next = 0; next < line.Length; next += stride)
        {
            if (float.IsNaN(line[next]))
                continue;

            for (int gap = known + stride; gap < next; gap += stride)
                line[gap] = known < 0 ? line[next] : float.Lerp(line[known], line[next], (float)(gap - known) / (next - known));
            known = next;
        }

        for (int gap = known + stride; known >= 0 && gap < line.Length; gap += stride)
            line[gap] = line[known];
    }
}
