using System.Globalization;

namespace LearnedGradient.IO;

/// <summary>The scores of one method.</summary>
public sealed class MethodScore
{
    internal MethodScore(Method method, string settings, Score score, double milliseconds, Picture picture) =>
        (Method, Settings, Score, Milliseconds, Picture) = (method, settings, score, milliseconds, picture);

    /// <summary>The method with its tuned settings, ready for a reconstruction.</summary>
    public Method Method { get; }

    /// <summary>The mean over the slices that are not blank.</summary>
    public Score Score { get; }

    /// <summary>The median time for a slice.</summary>
    public double Milliseconds { get; }

    internal string Settings { get; }

    internal Picture Picture { get; }
}

/// <summary>The comparison of methods.</summary>
public sealed class ScoreTable
{
    internal ScoreTable(IReadOnlyList<MethodScore> scores) => Scores = scores;

    /// <summary>The scores of each method, in the job's order.</summary>
    public IReadOnlyList<MethodScore> Scores { get; }

    /// <summary>The table as text for people, with the headings first. All columns but the first and last hold numbers.</summary>
    public IReadOnlyList<string[]> Text =>
    [
        [
            "Method", .. HasTruth ? ["PSNR (dB)", "SSIM"] : new[] { "Held-out error" }, "Time (ms)",
            .. HasTruth ? [] : new[] { "Confirmed detail" }, "Parameters",
        ],
        .. Scores.Select(row => (string[])
        [
            row.Method.Name,
            .. HasTruth ? [$"{row.Score.Psnr:F2}", $"{row.Score.Ssim:F3}"] : new[] { $"{100 * row.Score.HeldOutError:F3}%" },
            row.Milliseconds.ToString(row.Milliseconds < 100 ? "F1" : "F0", CultureInfo.InvariantCulture),
            .. HasTruth ? [] : new[] { $"{row.Score.ConfirmedDetail:F2}" },
            row.Settings,
        ]),
    ];

    internal bool HasTruth => Scores[0].Score.Psnr is not null;

    internal void WriteCsv(AtomicFile file) => CsvTable.Write(
        file,
        ["method", "psnr_db", "ssim", "milliseconds", "held_out_error", "parameters", "confirmed_detail"],
        Scores.Select(row => new object?[]
        {
            row.Method.Name, row.Score.Psnr, row.Score.Ssim, row.Milliseconds, row.Score.HeldOutError, row.Settings,
            row.Score.ConfirmedDetail,
        }));
}
