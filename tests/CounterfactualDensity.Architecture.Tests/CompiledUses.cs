using Mono.Cecil;

namespace CounterfactualDensity.Architecture.Tests;

/// <summary>What compiled code refers to. Lambdas, iterators and async methods are compiled to nested types.</summary>
internal static class CompiledUses
{
    public static IEnumerable<TypeDefinition> WithNested(TypeDefinition type) =>
        type.NestedTypes.SelectMany(WithNested).Prepend(type);

    /// <summary>The full name of the outermost type around each type that this one refers to.</summary>
    public static IEnumerable<string> Of(TypeDefinition type) =>
        WithNested(type).SelectMany(Mentions).SelectMany(TypesIn).Select(used => used.FullName).Distinct();

    private static IEnumerable<object?> Mentions(TypeDefinition type) =>
        [
            type.BaseType,
            .. type.Interfaces.Select(implemented => implemented.InterfaceType),
            .. type.CustomAttributes,
            .. Constraints(type),
            .. type.Fields,
            .. type.Properties.SelectMany(property => property.CustomAttributes),
            .. type.Methods.SelectMany(Mentions),
        ];

    private static IEnumerable<object?> Mentions(MethodDefinition method) =>
        [
            method,
            .. method.CustomAttributes,
            .. Constraints(method),
            .. method.Body?.Variables.Select(variable => variable.VariableType) ?? [],
            .. method.Body?.ExceptionHandlers.Select(handler => handler.CatchType) ?? [],
            .. method.Body?.Instructions.Select(instruction => instruction.Operand) ?? [],
        ];

    private static IEnumerable<TypeReference> Constraints(IGenericParameterProvider owner) =>
        owner.GenericParameters.SelectMany(parameter => parameter.Constraints).Select(bound => bound.ConstraintType);

    private static IEnumerable<TypeReference> TypesIn(object? mention)
    {
        IEnumerable<object> parts = mention switch
        {
            GenericInstanceType generic => [generic.ElementType, .. generic.GenericArguments],
            TypeSpecification arrayOrReference => [arrayOrReference.ElementType],
            TypeReference { IsNested: true, IsGenericParameter: false } nested => [nested.DeclaringType],
            GenericInstanceMethod generic => [generic.ElementMethod, .. generic.GenericArguments],
            MethodReference method =>
            [
                method.DeclaringType,
                method.ReturnType,
                .. method.Parameters.Select(parameter => parameter.ParameterType),
            ],
            FieldReference field => [field.DeclaringType, field.FieldType],
            CustomAttribute attribute => [attribute.Constructor],
            _ => [],
        };
        var types = parts.SelectMany(TypesIn);
        return mention is TypeReference { IsNested: false } type ? types.Append(type) : types;
    }
}
