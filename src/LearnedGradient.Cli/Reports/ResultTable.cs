using System.Globalization;

namespace LearnedGradient.Cli;

/// <summary>How one method did, with one of its images.</summary>
internal sealed record MethodResult(string Name, Score Score, double Milliseconds, string Parameters, Picture Picture);

/// <summary>The comparison of methods, for people and as CSV.</summary>
internal sealed class ResultTable(IReadOnlyList<MethodResult> results)
{
    public IReadOnlyList<MethodResult> Results => results;

    public bool HasTruth => results[0].Score.Psnr is not null;

    public string[] Header =>
        ["Method", .. HasTruth ? ["PSNR (dB)", "SSIM"] : new[] { "Held-out error" }, "Time (ms)", "Parameters"];

    public IEnumerable<string[]> Rows => results.Select(result => (string[])
    [
        result.Name,
        .. HasTruth ? [$"{result.Score.Psnr:F2}", $"{result.Score.Ssim:F3}"] : new[] { $"{100 * result.Score.HeldOutError:F3}%" },
        result.Milliseconds.ToString(result.Milliseconds < 100 ? "F1" : "F0", CultureInfo.InvariantCulture),
        result.Parameters,
    ]);

    public bool IsNumeric(int column) => column > 0 && column < Header.Length - 1;

    public void Print() => Messages.Table(Header, Rows, IsNumeric);

    public void WriteCsv(AtomicFile file) => CsvTable.Write(
        file,
        ["method", "psnr_db", "ssim", "milliseconds", "held_out_error", "parameters"],
        results.Select(r =>
            new object?[] { r.Name, r.Score.Psnr, r.Score.Ssim, r.Milliseconds, r.Score.HeldOutError, r.Parameters }));
}
