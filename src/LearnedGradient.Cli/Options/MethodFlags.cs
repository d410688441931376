namespace LearnedGradient.Cli;

/// <summary>The flags of one reconstruction method.</summary>
/// <param name="Name">The method's name on the command line.</param>
/// <param name="Flags">Its settings.</param>
/// <param name="Read">Makes the method from them.</param>
internal sealed record MethodFlags(string Name, Option[] Flags, Func<ParseResult, Method> Read)
{
    /// <summary>Every method, the default first. <paramref name="whenLeftOut"/> says how a missing weight is chosen.</summary>
    public static MethodFlags[] All(string whenLeftOut) => [Learned(), Fbp(), Tv(whenLeftOut)];

    private static MethodFlags Learned()
    {
        Option<string?> model = Flag.Of<string?>(
            "--model",
            "NAME|FILE",
            $"A model file, or one of {string.Join(", ", ModelFile.BundledNames)} [default: the one that fits]");
        return new("learned", [model], args => new LearnedMethod
        {
            Model = args.GetValue(model) is { } name ? ModelFile.Find(name) : null,
        });
    }

    private static MethodFlags Fbp()
    {
        Option<string?> filter = Flag.OneOf<FbpFilter>("--filter", "The window on FBP's ramp filter [default: hann]");
        Option<double?> cutoff = Flag.Number("--cutoff", "FRACTION", "The filter's cut-off, as a fraction of Nyquist");
        return new("fbp", [filter, cutoff], args => new FbpMethod
        {
            Filter = args.Member<FbpFilter>(filter) ?? FbpFilter.Hann,
            Cutoff = args.GetValue(cutoff),
        });
    }

    private static MethodFlags Tv(string whenLeftOut)
    {
        Option<double?> weight = Flag.Number("--tv-weight", "W", $"TV's regularization weight [default: {whenLeftOut}]");
        Option<int?> iterations = Flag.Of<int?>("--tv-iterations", "N", "The number of TV iterations");
        Option<string?> form = Flag.OneOf("--tv-form", "How TV sums a gradient's two parts", "isotropic", "anisotropic");
        Option<bool> allowNegative = Flag.Switch("--allow-negative", "Let TV's image go below zero");
        return new("tv", [weight, iterations, form, allowNegative], args => new TvMethod
        {
            Weight = args.GetValue(weight),
            Iterations = args.GetValue(iterations),
            Isotropic = args.Has(form) ? args.GetValue(form) == "isotropic" : null,
            AllowNegative = args.Has(allowNegative) ? args.GetValue(allowNegative) : null,
        });
    }
}
