namespace LearnedGradient.Cli;

/// <summary>The settings of FBP and TV.</summary>
internal sealed class BaselineOptions(string whenLeftOut)
{
    private static readonly string[] FilterNames = ["ram-lak", "shepp-logan", "cosine", "hamming", "hann"];

    private readonly Option<string?> tvForm =
        Flag.Choice("--tv-form", "How TV sums a gradient's two parts", "isotropic", "anisotropic");
    private readonly Option<bool> allowNegative = Flag.Switch("--allow-negative", "Let TV's image go below zero");

    public Option<string?> Filter { get; } = Flag.Choice("--filter", "FBP's window [default: hann]", FilterNames);

    public Option<double?> Cutoff { get; } =
        Flag.Number("--cutoff", "FRACTION", "Where FBP's window ends, up to 1 (Nyquist)");

    public Option<double?> TvWeight { get; } = Flag.Number("--tv-weight", "W", $"TV's weight [default: {whenLeftOut}]");

    public Option<int?> TvIterations { get; } = Flag.Of<int?>("--tv-iterations", "N", "TV's iterations");

    public IEnumerable<Option> OfFbp => [Filter, Cutoff];

    public IEnumerable<Option> OfTv => [TvWeight, TvIterations, .. TvVariant];

    public IEnumerable<Option> TvVariant => [tvForm, allowNegative];

    public static string Describe(FbpFilter filter, double cutoff) => $"{FilterNames[(int)filter]}, cut-off {cutoff:G3}";

    public static string Describe(TvOptions tv) =>
        $"weight {tv.Weight:G3}, {(tv.Isotropic ? "isotropic" : "anisotropic")}, " +
        $"{(tv.NonNegative ? "non-negative, " : "")}{tv.Iterations} iterations";

    public FbpFilter ReadFilter(ParseResult args) => (FbpFilter)Array.IndexOf(FilterNames, args.GetValue(Filter) ?? "hann");

    public TvOptions ReadTv(ParseResult args, TvOptions defaults) => defaults with
    {
        Weight = args.GetValue(TvWeight),
        Iterations = args.GetValue(TvIterations) ?? defaults.Iterations,
        Isotropic = args.GetValue(tvForm) is { } form ? form == "isotropic" : defaults.Isotropic,
        NonNegative = !args.GetValue(allowNegative),
    };
}
