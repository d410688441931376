namespace LearnedGradient.Cli;

/// <summary>The options that shape a new scheme.</summary>
internal sealed class ArchitectureOptions
{
    // The paper's data gradient is some thirty times smaller than the image, which a short run would spend long in undoing.
    private const double FastDataGradientScale = 30;

    private const string DefaultScales = "8x4,4x6,2x6,1x4";

    private readonly Option<string?> scheme =
        Flag.Choice(
            "--scheme",
            "The learned scheme [default: gradient; multiscale for general]",
            "gradient", "primal-dual", "multiscale");

    private readonly Option<int?> iterations = Flag.Of<int?>("--iterations", "N", "Iterations of the scheme [default: 10]");
    private readonly Option<int?> memory =
        Flag.Of<int?>("--memory", "N", "Channels kept between iterations [default: 5; multiscale: 7]");
    private readonly Option<int?> width = Flag.Of<int?>("--width", "N", "Channels in a hidden layer [default: 32]");
    private readonly Option<int?> depth = Flag.Of<int?>("--depth", "N", "Convolutions in a network [default: 3]");

    private readonly Option<string?> gradients = Flag.Choice(
        "--gradients",
        "What the gradient scheme is fed: both adds Dirichlet's, all adds TV's too [default: both]",
        "none", "data", "both", "all");

    private readonly Option<string?> scales = Flag.Of<string?>(
        "--scales", "LIST", $"The multiscale scheme's stages, as COARSENESSxITERATIONS [default: {DefaultScales}]");

    public IEnumerable<Option> All => [scheme, iterations, memory, width, depth, gradients, scales];

    /// <summary>The architecture for one scanner, or for any if <paramref name="acquisition"/> is null.</summary>
    public Architecture Read(ParseResult args, Acquisition? acquisition, Recipe recipe)
    {
        string name = args.GetValue(scheme) ?? (acquisition is null || args.Has(scales) ? "multiscale" : "gradient");
        args.Refuse($"does not go with --scheme {name}", name switch
        {
            "gradient" => [scales],
            "multiscale" => [gradients, iterations],
            _ => new Option[] { gradients, scales },
        });

        string fed = args.GetValue(gradients) ?? "both";
        Architecture kind = name switch
        {
            "multiscale" => MultiscaleDescent.Of(ParseStages(args.GetValue(scales) ?? DefaultScales)),
            _ when acquisition is null => throw new UsageException($"--scheme {name} is tied to one scanner. Give --geometry."),
            "primal-dual" => Tomography.PrimalDual(acquisition),
            _ => new LearnedGradientDescent
            {
                DataGradient = fed != "none",
                DataGradientScale = recipe.IsFast ? FastDataGradientScale : 1,
                RegularizerGradients = fed switch { "all" => 2, "both" => 1, _ => 0 },
            },
        };
        return kind with
        {
            Iterations = args.GetValue(iterations) ?? kind.Iterations,
            Memory = args.GetValue(memory) ?? kind.Memory,
            Width = args.GetValue(width) ?? kind.Width,
            Depth = args.GetValue(depth) ?? kind.Depth,
        };
    }

    private static (int Scale, int Iterations)[] ParseStages(string text) => [.. text.Split(',').Select(stage =>
        stage.Split('x') is [var left, var right] && byte.TryParse(left, out byte scale) && byte.TryParse(right, out byte count)
            ? ((int)scale, (int)count)
            : throw new UsageException($"--scales is '{text}'. Give it like {DefaultScales}."))];
}
