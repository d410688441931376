namespace LearnedGradient;

/// <summary>Fills in values that are marked as missing by NaN.</summary>
internal static class Gaps
{
    /// <summary>Interpolates along each view, and across views where a whole one is missing. Returns the number filled.</summary>
    public static int Fill(Sinogram sinogram)
    {
        int missing = sinogram.Values.Count(float.IsNaN);
        if (missing == 0)
            return 0;

        for (int view = 0; view < sinogram.Views; view++)
            FillLine(sinogram.View(view), stride: 1);
        for (int cell = 0; cell < sinogram.Cells; cell++)
            FillLine(sinogram.Values.AsSpan(cell), stride: sinogram.Cells);
        if (missing == sinogram.Values.Length)
            Array.Clear(sinogram.Values);
        return missing;
    }

    private static void FillLine(Span<float> line, int stride)
    {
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
