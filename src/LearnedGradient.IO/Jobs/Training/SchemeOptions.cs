using System.Text.RegularExpressions;

namespace LearnedGradient.IO;

/// <summary>Reads the options that shape a new scheme.</summary>
internal static partial class SchemeOptions
{
    // The paper's data gradient is some thirty times smaller than the image, which a short run would spend long in undoing.
    private const double FastDataGradientScale = 30;
    private const string DefaultScales = "8x4,4x6,2x6,1x4", AdaptiveScales = "8x4,4x4+2,2x4+4,1x4+4";

    public static string[] Names { get; } =
    [
        nameof(TrainingJob.Scheme), nameof(TrainingJob.Iterations), nameof(TrainingJob.Memory), nameof(TrainingJob.Width),
        nameof(TrainingJob.Depth), nameof(TrainingJob.Gradients), nameof(TrainingJob.Scales),
    ];

    public static bool AreGiven(TrainingJob job) => GivenOptions.Of(job).Any(option => Names.Contains(option.Name));

    public static ArgumentException Unknown(string option, string value) => new($"{option} cannot be '{value}'.");

    /// <summary>The architecture for one scanner, or for any if <paramref name="acquisition"/> is null.</summary>
    public static Architecture Read(TrainingJob job, Acquisition? acquisition, Recipe recipe)
    {
        string name = job.Scheme ?? (acquisition is null || job.Scales is not null ? "multiscale" : "gradient");
        Architecture kind = name switch
        {
            "multiscale" => Without(
                Multiscale(Stages(job.Scales ?? DefaultScales)), nameof(job.Gradients), nameof(job.Iterations)),
            "adaptive" => Without(
                AdaptiveDescent.Of(Stages(job.Scales ?? AdaptiveScales)), nameof(job.Gradients), nameof(job.Iterations)),
            not ("gradient" or "primal-dual") => throw Unknown("TrainingJob.Scheme", name),
            _ when acquisition is null =>
                throw new ArgumentException(
                    $"TrainingJob.Scheme = {name} is tied to one scanner. Give ScanOptions.GeometryPath."),
            "primal-dual" => Without(Tomography.PrimalDual(acquisition), nameof(job.Gradients), nameof(job.Scales)),
            _ => Without(GradientScheme(job.Gradients ?? "both", recipe), nameof(job.Scales)),
        };
        return kind with
        {
            Iterations = job.Iterations ?? kind.Iterations,
            Memory = job.Memory ?? kind.Memory,
            Width = job.Width ?? kind.Width,
            Depth = job.Depth ?? kind.Depth,
        };

        Architecture Without(Architecture architecture, params string[] ignored)
        {
            GivenOptions.Refuse(job, $"does not go with TrainingJob.Scheme = {name}", ignored);
            return architecture;
        }
    }

    private static LearnedGradientDescent GradientScheme(string fed, Recipe recipe) => new()
    {
        DataGradient = fed != "none",
        DataGradientScale = recipe.IsFast ? FastDataGradientScale : 1,
        RegularizerGradients = fed switch
        {
            "all" => 2,
            "both" => 1,
            "data" or "none" => 0,
            _ => throw Unknown("TrainingJob.Gradients", fed),
        },
    };

    private static MultiscaleDescent Multiscale((int Scale, int Iterations, int Extra)[] stages) =>
        MultiscaleDescent.Of([.. stages.Select(stage => (stage.Scale, stage.Iterations + stage.Extra))]);

    private static (int Scale, int Iterations, int Extra)[] Stages(string text) => [.. text.Split(',').Select(stage =>
        Stage().Match(stage).Groups is [{ Success: true }, var scale, var count, var extra]
            ? (Number(scale), Number(count), Number(extra))
            : throw new ArgumentException($"TrainingJob.Scales is '{text}'. Give it like {DefaultScales}."))];

    private static int Number(Group digits) => digits.Success ? int.Parse(digits.ValueSpan, provider: null) : 0;

    [GeneratedRegex(@"^\s*([0-9]{1,3})x([0-9]{1,3})(?:\+([0-9]{1,3}))?\s*$")]
    private static partial Regex Stage();
}
