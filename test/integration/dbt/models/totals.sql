{{ config(materialized='table') }}

select city, sum(price) as total from {{ ref('priced') }} group by city
